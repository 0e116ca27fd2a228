"""Order sheets of many trades and languages, as people keep them. Each holds one shop."""

import re

import pytest

from brils import InputError

A = [[12, 31, 7], [25, 9, 18], [16, 22, 27], [8, 14, 33]]
ROWS = "a,12,31,7\nb,25,9,18\nc,16,22,27\nd,8,14,33\n"
PLAIN = "Job,Saw,Mill,Pack\n" + ROWS


def sheet(name, text, times, machines, told="", **settings):
    """`told` is a pattern for the warnings, or None for any."""
    text = re.sub(r"(?m)^ +", "", text.removeprefix("\n"))
    return pytest.param(text, settings, times, machines, told, id=name)


def column(title, *cells, at=1):
    rows = [line.split(",") for line in PLAIN.splitlines()]
    pairs = zip(rows, (title, *cells), strict=True)
    return "".join(",".join([*row[:at], str(cell), *row[at:]]) + "\n" for row, cell in pairs)


# fmt: off
PIECES = [
    sheet("bakery", """
        Product,Loaves,Mix (min/batch),Shape (min/loaf),Bake (min)
        Rye,120,15,0.5,45
        Spelt,80,12,0.25,40""",
        [[15, 60, 45], [12, 20, 40]], "Mix (min/batch)|Shape|Bake (min)", "Bake.*whole job's"),
    sheet("electronics", """
        WO#,Assembly,Boards,Stencil s/board,SMT s/board,AOI s/board
        40112,PSU-7,200,18,45,12
        40113,CTL-2,50,20,90,30""",
        [[3600, 9000, 2400], [1000, 4500, 1500]], "Stencil|SMT|AOI", "'WO#'|Assembly"),
    sheet("print shop, per thousand", """
        Ticket,Copies,Press (min/1000),Fold (min per 500)
        Menu,"2,500",8,3
        Flyer,"10,000",6,2""",
        [[20, 15], [60, 40]], "Press|Fold", None),
    sheet("bottling, rates", """
        SKU,Qty,Fill (bottles/h),Label pcs/h,Pack UPH
        Cola,6000,12000,9000,4000
        Tonic,1500,6000,4500,3000""",
        [[30, 40, 90], [15, 20, 30]], "Fill|Label|Pack"),
    sheet("Dreherei", """
        Auftragsnr.;Stückzahl;Sägen [min/Stk];Drehen [min/Stk];Rüstzeit Drehen
        70012;1.200;0,1;0,5;30
        70013;40;0,25;2;45""",
        [[120, 630], [10, 125]], "Sägen|Drehen", "'1.200' is read as 1200"),
    sheet("confección", """
        Pedido;Cantidad;Corte (min/ud);Costura (min/ud)
        Camisas;200;0,5;4
        Faldas;50;0,8;6""",
        [[100, 800], [40, 300]], "Corte|Costura"),
    sheet("a title says per piece", """
        Joinery orders
        All times in minutes per piece

        Order,Qty,Saw,Sand
        Doors,10,3,4
        Shelves,40 pcs,1,0.5""",
        [[30, 40], [40, 20]], "Saw|Sand", "by a title"),
    sheet("a note below says per piece", """
        Order,Qty,Saw,Sand
        Doors,10,3,4
        Shelves,40,1,0.5

        Note: times are per piece""",
        [[30, 40], [40, 20]], "Saw|Sand", "by a title"),
    sheet("a merged heading says per piece", """
        ,,Minutes per piece,
        Order,Qty,Saw,Sand
        Doors,10,3,4
        Shelves,40,1,0.5""",
        [[30, 40], [40, 20]], "Saw|Sand"),
    sheet("a row of time units", """
        Order,Qty,Saw,Sand,Oil
        ,pcs,min/pc,s/pc,h
        Doors,10,3,30,1
        Shelves,40,1,15,0.5""",
        [[30, 5, 60], [40, 10, 30]], "Saw|Sand|Oil", "line 2"),
    sheet("time units in the cells", """
        Order,Qty,Saw,Sand
        Doors,10,3 min/pc,120 pcs/h
        Shelves,40,30 s/pc,60/h""",
        [[30, 5], [20, 40]], "Saw|Sand", "minutes"),
    sheet("a quantity in an unknown language", """
        Tilaus,Määrä,Saha (min/kpl),Hionta (min/kpl)
        Ovet,10,3,4
        Hyllyt,40,1,0.5""",
        [[30, 40], [40, 20]], "Saha|Hionta", "read as the quantity"),
    sheet("moulding, cycle times", """
        Order,Machine,Qty,Cycle time (s)
        Caps,Mould,100,12
        Caps,Trim,100,3
        Lids,Mould,50,20
        Lids,Trim,50,4""",
        [[1200, 300], [1000, 200]], "Mould|Trim", "per piece; if"),
    sheet("plain times, said to be per piece", """
        Order,Qty,Saw,Sand
        Doors,10,3,4
        Shelves,40,1,0.5""",
        [[30, 40], [40, 20]], "Saw|Sand", use="quantity"),
    sheet("订单", """
        订单号,数量,冲压(分钟/件),喷漆(分钟/件)
        甲,10,3,4
        乙,40,1,0.5""",
        [[30, 40], [40, 20]], "冲压|喷漆"),
    sheet("turned, per piece", """
        Machine,Doors,Shelves
        Quantity,10,40
        Saw (min/pc),3,1
        Sand (min/pc),4,0.5""",
        [[30, 40], [40, 20]], "Saw|Sand"),
]
HEADINGS = [
    sheet("two header rows", """
        Job,Punch,,Bend,
        ,Setup,Run,Setup,Run
        a,5,12,2,31
        b,3,25,6,9""",
        [[17, 33], [28, 15]], "Punch|Bend", "line 2"),
    sheet("machines above the header", """
        ,,Punch,,Bend,
        Job,Qty,Setup (min),Run (min/pc),Setup (min),Run (min/pc)
        a,10,5,1.2,2,3
        b,5,3,5,6,2""",
        [[17, 32], [28, 16]], "Punch|Bend"),
    sheet("setups and runs in groups", """
        ,Setup,,Run,
        Job,Punch,Bend,Punch,Bend
        a,5,2,12,31
        b,3,6,25,9""",
        [[17, 33], [28, 15]], "Punch|Bend"),
    sheet("a setup before each machine", """
        Job,Setup,Punch,Setup,Bend
        a,5,12,2,31
        b,3,25,6,9""",
        [[17, 33], [28, 15]], "Punch|Bend"),
    sheet("S/U and prep", "Job,Punch S/U,Punch run,Bend prep,Bend run\na,5,12,2,31\nb,3,25,6,9",
        [[17, 33], [28, 15]], "Punch|Bend"),
    sheet("textbook letters", "j,s1,p1,s2,p2,r,d\n1,5,12,2,31,0,90\n2,3,25,6,9,4,70",
        [[17, 33], [28, 15]], "1|2", "--use due,release"),
    sheet("tr und te",
        "Auftrag;Menge;Säge tr;Säge te;Fräse tr;Fräse te\nA;10;5;1;6;2\nB;20;5;1;6;3",
        [[15, 26], [25, 66]], "Säge|Fräse"),
    sheet("hours beside minutes", "Order,Saw,Mill,Hours\nA,60,60,2\nB,30,60,1.5\nC,120,60,3",
        [[60, 60], [30, 60], [120, 60]], "Saw|Mill", "sum of the others"),
    sheet("a stranger among numbered machines", "Job,M1,M2,M3,Rush\nJ1,1,2,3,0\nJ2,5,6,7,1",
        [[1, 2, 3, 0], [5, 6, 7, 1]], "M1|M2|M3|Rush", "Rush=note"),
    sheet("snake case", """
        job_id,punch_setup_min,punch_run_min,bend_setup_min,bend_run_min
        1,5,12,2,31
        2,3,25,6,9""",
        [[17, 33], [28, 15]], "punch|bend"),
    sheet("times and costs", """
        Job,Punch,,Bend,
        ,Time,Cost,Time,Cost
        a,12,100,31,250
        b,25,180,9,90""",
        [[12, 31], [25, 9]], "Punch Time|Bend Time", "Punch Cost"),
    sheet("laundry, mixed time units", """
        Load,Wash (min),Dry (h),Fold (s)
        Hotel,40,1.5,600
        Clinic,55,0.5,300""",
        [[40, 90, 10], [55, 30, 5]], "Wash|Dry|Fold", "turned into minutes", use="all"),
    sheet("durations in many spellings", """
        Job,Cure,Pack
        a,1h 30m,45m
        b,"2 days, 1:00:00",1h30
        c,PT2H15M,"1,5 Std."
        d,1d 2h,20 Min""",
        [[90, 45], [2940, 90], [135, 90], [1560, 20]], "Cure|Pack", "minutes"),
    sheet("minutes and seconds", "Job,Scan (mm:ss),Fix (mm:ss)\na,1:30,0:45\nb,10:00,2:15",
        [[1.5, 0.75], [10, 2.25]], "Scan (mm:ss)|Fix (mm:ss)", None),
    sheet("a cell in another time unit", "Job,Kiln (h),Glaze (h)\na,2,30 min\nb,1.5,1",
        [[120, 30], [90, 60]], "Kiln|Glaze", "minutes"),
    sheet("sizes before machines with time units", """
        Job,Panes,Gauge,Cut (min),Temper (min)
        a,4,6,12,31
        b,2,10,25,9""",
        [[12, 31], [25, 9]], "Cut (min)|Temper (min)", "Panes.*no time unit"),
]
OPERATIONS = [
    sheet("ERP, a base quantity", """
        Order;Material;Oper./Act.;Work center;Operation short text;Op. quantity;Base quantity;Setup;Unit;Machine time;Unit
        1000231;HUB-1;0020;MILL;Mill faces;200;100;0,5;H;2;H
        1000231;HUB-1;0010;SAW;Cut bar;200;100;10;MIN;30;MIN
        1000232;HUB-1;0010;SAW;Cut bar;50;100;10;MIN;30;MIN
        1000232;HUB-1;0020;MILL;Mill faces;50;100;0,5;H;2;H""",  # noqa: E501
        [[70, 270], [25, 90]], "SAW|MILL", None, use="all"),
    sheet("ERP, order lines above their operations", """
        Order,Customer,Qty,Op,Work center,Run (min/pc)
        A,Acme,10,,,
        ,,,10,Saw,3
        ,,,20,Mill,4
        B,Beta,40,,,
        ,,,10,Saw,1
        ,,,20,Mill,0.5""",
        [[30, 40], [40, 20]], "Saw|Mill", "job above"),
    sheet("ERP, pages and subtotals", """
        Order,Seq,Resource,Hours
        A,10,Saw,3
        A,20,Mill,4
        A Total,,,7

        Page 2
        Order,Seq,Resource,Hours
        B,10,Saw,1
        B,20,Mill,2
        ,,,3
        Grand Total,,,10""",
        [[3, 4], [1, 2]], "Saw|Mill", "A Total"),
    sheet("ERP, several kinds of time", """
        Prod. Order No.,Operation No.,Work Center No.,Wait Time,Run Time,Move Time
        101,10,100,60,3,5
        101,20,200,60,4,5
        102,10,100,60,1,5
        102,20,200,60,2,5""",
        [[3, 4], [1, 2]], "100|200", "those of .*Run Time"),
    sheet("ERP, two steps on one machine", """
        Job,Step,Machine,Time
        A,10,Lathe,3
        A,20,Lathe,5
        A,30,Mill,4
        B,10,Lathe,1
        B,20,Mill,2""",
        [[8, 4], [1, 2]], "Lathe|Mill", "added up"),
    sheet("Arbeitsplan", """
        Fertigungsauftrag;Vorgang;Arbeitsplatz;Menge;Rüstzeit;Stückzeit
        4711;10;Säge;10;5;3
        4711;20;Fräse;10;15;4
        4712;10;Säge;40;5;1
        4712;20;Fräse;40;15;0,5""",
        [[35, 55], [45, 35]], "Säge|Fräse", use="all"),
    sheet("gamme", """
        N° OF;Phase;Poste de charge;Qté;Temps de préparation;Temps unitaire
        OF1;10;Scie;10;5;3
        OF1;20;Tour;10;15;4
        OF2;10;Scie;40;5;1
        OF2;20;Tour;40;15;0,5""",
        [[35, 55], [45, 35]], "Scie|Tour", None, use="all"),
    sheet("rates by station", """
        item,order_qty,station,pieces_per_hour
        a,100,Punch,200
        a,100,Bend,50
        b,30,Punch,60
        b,30,Bend,120""",
        [[30, 120], [30, 15]], "Punch|Bend"),
    sheet("a product in two orders", """
        Product,Order,Operation,Planned minutes
        Hub,A,Saw,3
        Hub,A,Mill,4
        Hub,B,saw.,1
        Hub,B,Mill,2""",
        [[3, 4], [1, 2]], "Saw|Mill"),
    sheet("marszruta", """
        Zlecenie;Klient;Stanowisko;Czas [min];Braki %
        Z1;Alfa;Piła;3;1
        Z1;Alfa;Frez;4;2
        Z2;Beta;Piła;1;1
        Z2;Beta;Frez;2;3""",
        [[3, 4], [1, 2]], "Piła|Frez", "Braki"),
    sheet("an unknown language", """
        Tilaus,Asiakas,Kone,Kesto (min)
        T1,Alfa,Saha,3
        T1,Alfa,Sorvi,4
        T2,Beta,Saha,1
        T2,Beta,Sorvi,2""",
        [[3, 4], [1, 2]], "Saha|Sorvi", "Asiakas"),
    sheet("sizes are no machines", """
        Style,Fit,Cut,Sew
        Shirt,Slim,3,4
        Shirt,Wide,4,5
        Coat,Slim,7,9
        Coat,Wide,8,11""",
        [[3, 4], [4, 5], [7, 9], [8, 11]], "Cut|Sew", "if it is an operation"),
]
CLUTTER = [
    sheet(name, text, A, "Saw|Mill|Pack", told)
    for name, text, told in [
        ("blank lines", PLAIN.replace("\n", "\n\n"), ""),
        ("a spacer column", column("", "", "", "", "", at=2), ""),
        ("subtitles", PLAIN.replace("\nc", "\n\nWeek two,urgent\nc"), "Week two"),
        ("repeated headings", PLAIN.replace("\nc", "\nJob,Saw,Mill,Pack\nc"), ""),
        ("subtotals with no name", PLAIN.replace("\nc", "\n,37,40,25\nc") + ",24,36,60", "sum"),
        ("subtotals by customer",
            PLAIN.replace("\nc", "\nAcme,37,40,25\nc") + "Beta,24,36,60\nAll,61,76,85", "Acme"),
        ("sums above their groups",
            PLAIN.replace("\na", "\nAcme,37,40,25\na").replace("\nc", "\nBeta,24,36,60\nc"),
            "Acme"),
        ("Summe", PLAIN.replace("\nb", "\nSumme Meier,12,31,7\nb")
            + "Gesamtergebnis,61,76,85", "Meier"),
        ("facts of the machines",
            PLAIN.replace("\na", "\nOperator,Al,Bo,Cy\nEfficiency,0.9,0.8,1\na")
            + "Cost per hour,40,55,30\nNo. of machines,2,1,1", "Efficiency.*--use units"),
        ("notes with numbers", PLAIN + "Oven limit:,180\n\nShift length,480\nChecked,yes",
            "Oven limit"),
        ("a block of facts above", "Customer,Acme\nWeek,12\nShift,2\n\n" + PLAIN, "outside"),
        ("order numbers like times", column("PO", 14, 31, 22, 9), "'PO'"),
        ("order numbers in front", column("Laufzettel", 14, 31, 22, 9, at=0), "Laufzettel"),
        ("Auftragsnummer", column("Auftragsnummer", 14, 31, 22, 9), "Auftragsnummer"),
        ("physical sizes", column("Board (mm)", 18, 22, 18, 25), "Board"),
        ("counts with decimals", PLAIN.replace("\na", "\nMachines,2.0,1.0,3.0\na"), "--use units"),
        ("averages", PLAIN.replace("\nc", "\nAcme Average,18.5,20,12.5\nc"), "Acme"),
        ("below the total", PLAIN + "Total,61,76,85\nHours,1,1.3,1.4\nLoad %,13,16,18", "Hours"),
        ("a remark for a time", PLAIN.replace("\nc", "\nx,cancelled,on hold,\nc"), "'x'"),
        ("prices", column("Unit price", 18, 22, 18, 25, at=4), "price"),
        ("a cost for each machine", column("Saw cost", 18, 22, 18, 25, at=2), "Saw cost"),
        ("scrap", column("Scrap %", 1, 2, 1, 3, at=4), "Scrap"),
        ("colours", column("Inks", "4/4", "4/0", "1/1", "4/1"), "Inks"),
        ("a speed of no machine", column("pcs/h", 100, 200, 100, 300), "names no machine"),
    ]
]
# fmt: on


@pytest.mark.parametrize(
    ("text", "settings", "times", "machines", "told"), [*PIECES, *HEADINGS, *OPERATIONS, *CLUTTER]
)
def test_a_sheet_is_read_as_it_is_meant(read, text, settings, times, machines, told):
    shop, warnings = read(text, **settings)
    assert (shop.times.tolist(), "|".join(shop.machine_names)) == (times, machines)
    assert told is None or (re.search(told, warnings) if told else not warnings), warnings


@pytest.mark.parametrize(
    ("text", "times"),
    [
        (PLAIN.replace("\nd,8,14,33", "\n\nd,,,33"), [*A[:3], [0, 0, 33]]),
        (PLAIN.replace("25,9,18", "25,x,18"), [A[0], [25, 0, 18], *A[2:]]),
        (PLAIN.replace("b,", "Total Care,"), A),
        (PLAIN.replace("16,22,27", "37,40,25"), [*A[:2], [37, 40, 25], A[3]]),
        ("Job,Saw,Mill\na,3,9\nb,4,2\nc,5,7\nd,6,1", [[3, 9], [4, 2], [5, 7], [6, 1]]),
        ("Job,Machine,Time\na,A,1\na,B,\nb,A,\nb,B,4", [[1, 0], [0, 4]]),
    ],
)
def test_no_job_or_machine_is_lost(read, text, times):
    assert read(text)[0].times.tolist() == times


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,Machine,Qty\na,A,5\na,B,5\nb,A,6\nb,B,6", "no column holds processing times"),
        ("Job,Machine,Output per shift\na,A,5\na,B,5\nb,A,6\nb,B,6", "holds rates"),
        (column("Drill", "12 (15)", "3; 4", 5, "1; 2"), "line 2, column 2: the time must"),
        ("Job,Machine,Foo,Bar\na,A,5,1\na,B,5,2\nb,A,6,3\nb,B,6,4", "no column holds"),
        ("Job,Saw (pcs/h),Mill (pcs/h)\na,5,6\nb,7,8", "rates, not times"),
        ("Job,Qty,Saw speed,Mill speed\na,1,5,6\nb,2,7,8", r"Saw speed=rate \(h\)"),
        ("Job,Qty,Saw (min/pc)\na,1,5\nb,,7", "line 3, column 2: the quantity is missing"),
        ("Job,Qty,Saw (min/pc)\na,1,5\nb,few,7", "line 3, column 2: the quantity must be a"),
        (column("Drill", "12; 15", "3; 4", "5; 9", "1; 2"), "line 2, column 2: the time must"),
        (column("Drill", "10-15", "3-4", "5-9", "~2"), "line 2, column 2: the time must"),
        ("Job,Machine,Time,Unit\na,A,1,H\na,B,2,XY\nb,A,3,MIN\nb,B,4,H", "'XY' is no time unit"),
        ("param n := 2;\nparam p := 1 1 5 1 2 7;", "AMPL or MathProg"),
    ],
)
def test_a_sheet_without_clear_times_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
