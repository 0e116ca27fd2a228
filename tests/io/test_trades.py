"""Order sheets of many trades and languages, read by default and as `brils plan` reads them."""

import io
import warnings
from typing import NamedTuple

import pytest

import brils


class Sheet(NamedTuple):
    text: str
    machines: str
    times: list
    with_all: tuple = ()  # pairs of a field and its value


SHEETS = {
    "joinery, with counts in the headings": Sheet(
        "Job,Saw (2x),CNC x3,Sand,Spray (2 machines)\n"
        "Door,20,95,30,40\nStairs,45,180,60,75\nShelf,10,25,15,20\n",
        "Saw,CNC,Sand,Spray",
        [[20, 95, 30, 40], [45, 180, 60, 75], [10, 25, 15, 20]],
        (("units", (2, 3, 1, 2)),),
    ),
    "sheet metal, with a row each for setup and run": Sheet(
        "Job,Type,Laser,Brake,Weld\nBracket,Setup,10,15,5\n,Run,42,30,55\n"
        "Cover,Setup,10,20,0\n,Run,18,26,12\nFrame,Setup,15,25,10\n,Run,66,48,90\n",
        "Laser,Brake,Weld",
        [[52, 45, 60], [28, 46, 12], [81, 73, 100]],
    ),
    "turnery, with setups and times per piece in rows": Sheet(
        "Auftrag;Menge;Zeitart;Sägen;Drehen\nA-17;40;Rüstzeit;10;30\nA-17;40;Stückzeit;0,5;2\n"
        "A-18;10;Rüstzeit;10;45\nA-18;10;Stückzeit;1;3,5\n",
        "Sägen,Drehen",
        [[30, 110], [20, 80]],
    ),
    "dairy, in litres an hour": Sheet(
        "Charge;Produkt;Menge (l);Erhitzen (l/h);Abfüllen (l/h)\n"
        "C1;Vollmilch;6.000;12.000;4.000\nC2;Sahne;1.500;6.000;1.000\nC3;Kefir;3.000;9.000;2.000\n",
        "Erhitzen,Abfüllen",
        [[30, 90], [15, 90], [20, 90]],
    ),
    "garments": Sheet(
        "Pedido;Cliente;Prendas;Corte (min/prenda);Costura (min/prenda);Plancha (min/prenda)\n"
        "P-1;Norte;200;0,5;6;1,5\nP-2;Sur;80;0,75;9;2\nP-3;Este;120;0,5;4,5;1\n",
        "Corte,Costura,Plancha",
        [[100, 1200, 300], [60, 720, 160], [60, 540, 120]],
    ),
    "laundry, partly by the kilogram": Sheet(
        "Client;Poids (kg);Lavage (min);Séchage (min);Repassage (min/kg)\n"
        "Hôtel;120;45;30;0,5\nClinique;200;60;40;0,25\nBistrot;30;40;25;1\n",
        "Lavage (min),Séchage (min),Repassage",
        [[45, 30, 60], [60, 40, 50], [40, 25, 30]],
    ),
    "tiles, out of an ERP": Sheet(
        "Ordine;Fase;Centro di lavoro;Quantità;Tempo attrezzaggio;Tempo unitario\n"
        "OP1;10;Pressa;500;30;0,2\nOP1;20;Forno;500;15;0,5\n"
        "OP2;10;Pressa;200;20;0,3\nOP2;20;Forno;200;15;0,6\n",
        "Pressa,Forno",
        [[100, 250], [60, 120]],
        (("times", [[130, 265], [80, 135]]),),
    ),
    "cable, in metres a minute": Sheet(
        "Zlecenie;Długość (m);Ciągnienie (m/min);Izolacja (m/min)\n"
        "Z1;6000;300;120\nZ2;2400;200;80\nZ3;9000;450;150\n",
        "Ciągnienie,Izolacja",
        [[20, 50], [12, 30], [20, 60]],
    ),
    "laboratory, with a station in each row": Sheet(
        "Station,Soil,Water,Feed\nSamples,24,60,12\nWeigh (min/sample),2,0.5,3\n"
        "Digest (min/batch),90,45,120\nMeasure (min/sample),4,3,5\n",
        "Weigh,Digest (min/batch),Measure",
        [[48, 90, 96], [30, 45, 180], [36, 120, 60]],
    ),
    "shoes, by the pair as the title says": Sheet(
        "Tempos em minutos por par\n\nPedido;Pares;Corte;Costura;Montagem\n"
        "Bota;120;2;9;6\nSandália;300;1;3;2\nTênis;60;3;12;7\n",
        "Corte,Costura,Montagem",
        [[240, 1080, 720], [300, 900, 600], [180, 720, 420]],
    ),
    "dyeworks": Sheet(
        "Sipariş No;Makine;Miktar;Birim Süre (dk)\n"
        "S1;Boyama;400;0,3\nS1;Kurutma;400;0,1\nS2;Boyama;150;0,4\nS2;Kurutma;150;0,2\n",
        "Boyama,Kurutma",
        [[120, 40], [60, 30]],
    ),
    "pressed parts, in seconds": Sheet(
        "品番,数量,切断(秒/個),曲げ(秒/個),検査(秒/個)\n"
        "K-1,100,6,12,3\nK-2,250,4,9,2\nK-3,40,8,20,5\n",
        "切断,曲げ,検査",
        [[600, 1200, 300], [1000, 2250, 500], [320, 800, 200]],
    ),
    "bindery, with a footnote": Sheet(
        "Title,Run,Fold*,Stitch*,Trim*\nAtlas,2000,12,20,5\nDiary,500,10,16,4\n"
        "Guide,4000,8,15,6\n\n* minutes per 1000 copies\n",
        "Fold,Stitch,Trim",
        [[24, 40, 10], [5, 8, 2], [32, 60, 24]],
    ),
    "brewery, with the cases spelled out": Sheet(
        "Beer,Order size,Fill (cases/hr),Label (cases/hr)\n"
        "Pale,300 cases,150,200\nStout,90 cases,120,180\nLager,600 cases,200,300\n",
        "Fill,Label",
        [[120, 90], [45, 30], [180, 120]],
    ),
    "glazier, with a machine and its count in each row": Sheet(
        "Machine,Aantal machines,Raam,Deur,Pui,Dak\nSnijden,1,12,20,45,30\n"
        "Slijpen,2,25,40,80,35\nHarden,1,30,30,60,45\n",
        "Snijden,Slijpen,Harden",
        [[12, 25, 30], [20, 40, 30], [45, 80, 60], [30, 35, 45]],
        (("units", (1, 2, 1)),),
    ),
    "foundry, with a row each for an operation's setup and run": Sheet(
        "Order,Work center,Activity,Minutes\nF1,Mould,Setup,20\nF1,Mould,Run,75\nF1,Pour,Run,30\n"
        "F2,Mould,Setup,25\nF2,Mould,Run,40\nF2,Pour,Setup,5\nF2,Pour,Run,22\n",
        "Mould,Pour",
        [[95, 30], [65, 27]],
    ),
    "laser cutting, out of an ERP": Sheet(
        "JobNum,OprSeq,ResourceGrp,RunQty,EstSetHours,EstProdHours\nJ100,10,LASER,40,0.5,2\n"
        "J100,20,BRAKE,40,0.25,1.5\nJ101,10,LASER,10,0.5,1\nJ101,20,BRAKE,10,0.75,0.5\n",
        "LASER,BRAKE",
        [[2, 1.5], [1, 0.5]],
        (("times", [[2.5, 1.75], [1.5, 1.25]]),),
    ),
    "pottery, with setups beside times per piece": Sheet(
        "OF;Artículo;Cant.;Prep. torno (min);Torno (min/ud);Prep. horno (min);Horno (min/ud)\n"
        "1;Jarra;40;10;3;20;1\n2;Plato;100;15;1,5;20;0,5\n3;Taza;60;10;2;25;0,5\n",
        "Torno,Horno",
        [[130, 60], [165, 70], [130, 55]],
    ),
    "bakery, by the dozen": Sheet(
        "Item,Qty,Mix (min/dozen),Bake (min/dozen)\nBun,120,2,5\nRoll,240,1,4\nPie,36,6,10\n",
        "Mix,Bake",
        [[20, 50], [20, 80], [18, 30]],
    ),
    "bakery, counted in dozens too": Sheet(
        "Item,Dozens,Mix (min/dozen),Bake (min/dozen)\nBun,10,2,5\nRoll,20,1,4\nPie,3,6,10\n",
        "Mix,Bake",
        [[20, 50], [20, 80], [18, 30]],
    ),
    "feed mill, in kilograms and tonnes an hour": Sheet(
        "Lot,Quantity (kg),Mill (t/h),Pellet (t/h)\nL1,6000,12,4\nL2,3000,6,3\nL3,9000,9,6\n",
        "Mill,Pellet",
        [[30, 90], [30, 60], [60, 90]],
    ),
    "fencing, with setup and run in the names": Sheet(
        "Job,Cut,Drill,Paint\nGate setup,10,5,20\nGate run,40,30,25\nRail setup,10,10,20\n"
        "Rail run,22,18,35\nPost setup,5,5,15\nPost run,12,9,14\n",
        "Cut,Drill,Paint",
        [[50, 35, 45], [32, 28, 55], [17, 14, 29]],
    ),
    "moulder, whose OP is an order": Sheet(
        "OP;Produto;Qtde;Injeção (pçs/h);Montagem (pçs/h)\n11;Tampa;1.200;600;400\n"
        "12;Pote;900;300;450\n13;Alça;300;150;200\n",
        "Injeção,Montagem",
        [[120, 180], [180, 120], [120, 90]],
    ),
    "laundry, with dates as numbers": Sheet(
        "Job,Wash,Dry,Fold,Collection\nA,30,45,20,46450\nB,35,40,25,46451\nC,25,50,15,46449\n",
        "Wash,Dry,Fold",
        [[30, 45, 20], [35, 40, 25], [25, 50, 15]],
    ),
    "tailor, with each time worked out too": Sheet(
        "Order,Qty,Cut (min/pc),Cut (min),Sew (min/pc),Sew (min)\nA,10,2,20,5,50\n"
        "B,30,1,30,3,90\nC,5,4,20,8,40\n",
        "Cut,Sew",
        [[20, 50], [30, 90], [20, 40]],
    ),
    "tailor, with the orders across": Sheet(
        "Order,A-1,A-2,A-3,A-4\nQuantity,10,20,5,8\nCut (min/pc),2,1,4,3\nSew (min/pc),5,3,8,2\n",
        "Cut,Sew",
        [[20, 50], [20, 60], [20, 40], [24, 16]],
    ),
    "printer, in thousands": Sheet(
        "Job,Qty (000s),Print (min/1000),Cut (min/1000)\nA,5,12,4\nB,20,10,3\nC,2,15,5\n",
        "Print,Cut",
        [[60, 20], [200, 60], [30, 10]],
    ),
    "textbook, with numbered jobs across": Sheet(
        "Job,1,2,3,4\nMachine 1,5,3,8,2\nMachine 2,4,6,1,7\n",
        "Machine 1,Machine 2",
        [[5, 4], [3, 6], [8, 1], [2, 7]],
    ),
    "quarry, with a unit in each quantity": Sheet(
        "Lot,Quantity,Crush (kg/h),Bag (min/t)\nA,6 t,12000,10\nB,500 kg,6000,20\nC,2 t,4000,5\n",
        "Crush,Bag",
        [[30, 60], [5, 10], [30, 10]],
    ),
    "stamping, with cycle times by its title": Sheet(
        "Cycle times in seconds\nPart,Batch qty,Press,Weld,Pack\nA,10,30,40,5\nB,20,20,10,6\n"
        "C,5,60,80,8\n",
        "Press,Weld,Pack",
        [[300, 400, 50], [400, 200, 120], [300, 400, 40]],
    ),
    "stamping, with cycle times": Sheet(
        "Part,Order Qty,Press C/T (s),Weld C/T (s)\nA,10,30,40\nB,20,20,10\nC,5,60,80\n",
        "Press,Weld",
        [[300, 400], [400, 200], [300, 400]],
    ),
    "cannery, by the piece or the batch": Sheet(
        "Order,Work centre,Qty,Std time,Time basis\nA,Fill,60,2,per piece\n"
        "A,Oven,60,45,per batch\nB,Fill,30,1,per piece\nB,Oven,30,50,per batch\n",
        "Fill,Oven",
        [[120, 45], [30, 50]],
    ),
    "laundry, with its capacity below": Sheet(
        "Job,Wash,Dry,Press\nA,30,45,20\nB,35,40,25\nC,25,50,15\n,,,\nTotal load,90,135,60\n"
        "Available mins,480,480,480\nUtilisation,19%,28%,13%\n",
        "Wash,Dry,Press",
        [[30, 45, 20], [35, 40, 25], [25, 50, 15]],
    ),
    "machining, with Polish symbols": Sheet(
        "Nr zlecenia;Operacja;Stanowisko;Ilość;Tpz [min];Tj [min]\nZ1;10;Piła;10;15;2\n"
        "Z1;20;Frez;10;20;3\nZ2;10;Piła;30;15;1\nZ2;20;Frez;30;25;2\n",
        "Piła,Frez",
        [[20, 30], [30, 60]],
        (("times", [[35, 50], [45, 85]]),),
    ),
    "glassworks, by the square metre": Sheet(
        "Order,Area (m²),Cut (min/m²),Temper (m²/h)\nA,10,3,20\nB,20,2,10\nC,5,6,10\n",
        "Cut,Temper",
        [[30, 30], [40, 120], [30, 30]],
    ),
    "flour mill, with a column for the quantity's unit": Sheet(
        "Lot,Qty,UoM,Mill (t/h),Bag (kg/h)\nA,6000,KG,12,4000\nB,3,T,6,3000\n",
        "Mill,Bag",
        [[30, 90], [30, 60]],
    ),
    "toolroom, with a gap below an order": Sheet(
        "Order,Qty,Op,Work centre,Run min/pc\nA,10,,,\n\n,,10,Saw,2\n,,20,Mill,3\nB,20,,,\n"
        ",,10,Saw,1\n,,20,Mill,2\n",
        "Saw,Mill",
        [[20, 30], [20, 40]],
    ),
    "toolroom, with each time unit before its time": Sheet(
        "Order,Machine,Unit,Setup,Unit,Run time\nA,Saw,H,1,MIN,6\nA,Mill,H,2,MIN,2\n"
        "B,Saw,H,1,MIN,5\nB,Mill,H,0,MIN,3\n",
        "Saw,Mill",
        [[6, 2], [5, 3]],
        (("times", [[66, 122], [65, 3]]),),
    ),
}

# The times are per piece, and nothing says so in words that are known.
PER_PIECE = [
    "Order,Qty,Place,Reflow,Test\nA,10,0.8,0.5,2\nB,400,1.6,0.5,3\nC,50,0.6,0.5,2\n",
    "Order,Boards,Place,Reflow,Test\nA,5,0.8,0.5,2\nB,400,1.6,0.5,3\nC,50,0.6,0.5,2\n",
    "Order,Loaves,Shape\nRye,200,0.4\nBun,900,0.1\nTin,12,0.5\n",
    "Order,Cut,Sew,Press,Shirts\nA,2,14,3,20\nB,3,18,4,150\nC,2,11,3,60\n",
    "Order,Size,Cut,Sew\nA,200 pcs,2,14\nB,80 pcs,3,18\nC,50 pcs,2,11\n",
    "Order,Pages,Print,Fold\nA,200,0.2,0.1\nB,80,0.3,0.1\nC,50,0.2,0.2\n",
    "Tilaus;Sahaus (min/kpl);Höyläys (min/kpl)\nA;2;3\nB;4;1\nC;2;2\n",
    "Rendelés;Vágás (perc/db);Varrás (perc/db)\nA;2;3\nB;4;1\nC;2;2\n",
    "Order,Cut,Sew\nShirts x 200,12,14\nCoats x 80,13,18\nCaps x 50,12,11\n",
    "Order,Saw,Mill\nA,12,14\nB,13,18\nC,12,11\nQuantity per order: 250\n",
    "Times are for one piece\nOrder,Saw,Mill\nA,12,14\nB,13,18\nC,12,11\n",
    "Order,Machine,Darab,Time\nA,Saw,20,2\nA,Mill,20,3\nB,Saw,50,1\nB,Mill,50,4\n",
    "Order,Saw cycle,Mill cycle\nA,12,14\nB,13,18\nC,12,11\n",
    '{"times": [[2, 14], [3, 18]], "quantity": [20, 50]}',
]


def read(text, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shop = brils.read(io.StringIO(text), **options)
    return shop, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("use", [None, "all"])
@pytest.mark.parametrize("trade", SHEETS)
def test_a_sheet_is_read_as_its_planner_means_it(trade, use):
    sheet = SHEETS[trade]
    shop, _ = read(sheet.text, use=use)
    fields = dict(sheet.with_all if use else ())
    assert shop.times.round(6).tolist() == fields.pop("times", sheet.times)
    assert {name: getattr(shop, name) for name in fields} == fields
    for name, expected in zip(shop.machine_names, sheet.machines.split(","), strict=True):
        assert name.startswith(expected)


@pytest.mark.parametrize("text", PER_PIECE)
def test_a_plan_never_takes_times_per_piece_for_a_jobs_in_silence(text):
    assert "piece" in read(text, use="all")[1]


def test_plain_times_get_no_warning_of_pieces():
    assert read("Job,Saw,Mill\nA,12,31\nB,25,9\nC,16,22\n", use="all")[1] == ""


def test_a_row_of_counts_goes_before_those_in_headings():
    shop, told = read("Job,Saw (2x),Mill\nMachines,3,1\nA,12,31\nB,25,9\n", use="all")
    assert shop.units == (3, 1)
    assert "left out the count in 'Saw (2x)'" in told


def test_a_job_with_two_setup_rows_is_refused():
    with pytest.raises(brils.InputError, match="line 4: job 'A' has 'Setup' twice"):
        read("Job,Type,Saw,Mill\nA,Setup,1,2\nA,Run,30,40\nA,Setup,5,6\n")


def test_an_empty_setup_row_still_names_its_job():
    shop, _ = read("Job,Type,Saw,Mill\nA,Setup,1,2\n,Run,30,40\nB,Setup,,\n,Run,7,9\n")
    assert (shop.job_names, shop.times.tolist()) == (("A", "B"), [[31, 42], [7, 9]])


def test_headings_that_mix_time_units_give_minutes():
    shop, told = read("Job,Saw (min),Cure (h)\nA,10,2\nB,25,0.5\n")
    assert shop.times.tolist() == [[10, 120], [25, 30]]
    assert "turned into minutes" in told


@pytest.mark.parametrize("dates", [("2027-03-01", "2027-03-02"), (46447, 46448)])
@pytest.mark.parametrize(
    "heading", ["Deliver by", "Ready by", "Needed by", "Fertig bis", "Fitting"]
)
def test_a_column_of_dates_is_due_or_names_the_flag(heading, dates):
    text = "Job,Saw (h),Mill (h),{}\nA,1,3,{}\nB,2,1,{}\n".format(heading, *dates)
    shop, told = read(text, use="all", start="2027-03-01")
    if heading == "Fitting":
        assert '--role "Fitting=due"' in told
        shop, _ = read(text, use="all", start="2027-03-01", roles={"Fitting": "due"})
    assert (shop.n_machines, shop.due) == (2, (24, 48))


def test_a_row_below_the_total_is_told():
    shop, told = read("Job,Wash,Dry\nA,30,45\nB,35,40\nTotal,65,85\nSpare,415,395\n")
    assert shop.job_names == ("A", "B", "Spare")
    assert '--role "line 5=note"' in told


def test_a_time_unit_that_is_not_known_is_told():
    _, told = read(
        "Job,Machine,Time,Unit\nA,Saw,1,timme\nA,Mill,9,perc\nB,Saw,2,timme\nB,Mill,5,perc\n"
    )
    assert "left out column 4 ('Unit')" in told


def test_a_column_of_zeros_and_ones_is_told():
    assert '"Rush=note"' in read("Job,Wash,Dry,Rush\nA,30,45,1\nB,35,40,0\nC,25,50,0\n")[1]
