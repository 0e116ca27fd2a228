"""The table of headings: the kind of each word, and the role that words of some kinds make.

Case and accents do not count. `_` joins the words of a phrase. A compound, such as "Rüstzeit" or
"订单数量", is known by its parts.
"""

from typing import NamedTuple

from brils.io.roles import Role
from brils.model.frames import ID_WORDS, JOB_WORDS, QUANTITY_WORDS

WORDS = {
    "job": JOB_WORDS,
    "product": """part parts product products item items article sku artikel teil produkt produit
        producto articulo pieza prodotto articolo produto wyrob urun изделие деталь
        产品 零件 製品 品番 品名 제품""",
    "id": ID_WORDS,
    "name": "name nom nombre nome naam nazwa название наименование 名称 名",
    "machine": """machine machines m mc mach station stations workstation stage stages resource
        resources center centre centers centres ctr wc equipment maschine maschinen arbeitsplatz
        anlage poste postes maquina maquinas estacion puesto centro_de_trabajo centro_de_trabalho
        centro_di_lavoro poste_de_charge poste_de_travail macchina macchine werkplek maszyna
        stanowisko maskin stroj makine станок оборудование
        设备 机器 工位 工作中心 設備 機械 설비""",
    "step": """operation operations op oper opr step process sequence seq activity act vorgang
        schritt arbeitsgang etape etapa operacion operacao fase operazione bewerking operacja
        операция 工序 工步 工程 공정""",
    "time": """time times duration processing proc p pt run runtime value zeit zeiten dauer
        bearbeitung bearbeiten lauf temps duree tiempo tiempos duracion tempo tempi durata duracao
        tijd duur czas tid cas sure время 时间 工时 加工 時間 시간""",
    "cycle": "cycle takt ct zyklus ciclo 节拍",
    "rate": "rate speed throughput output leistung cadence velocidad velocita wydajnosc",
    "setup": """setup setups set_up changeover changeovers change_over makeready make_ready rust
        s_/_u c_/_o tr rusten rustmatrix reglage attrezzaggio omstel przezbrojenie
        наладка 换型 段取り 段取""",
    "prep": "prep preparation preparacion preparacao 准备",  # a setup, or else a machine's name
    "aside": "queue wait waiting move transport actual labor labour idle warte liege ist",
    "per": "per / pro je par por na za на 每",
    "each": """each ea apiece te stuckzeit unit_time piece_time unitaire unitario smv 单件""",
    "piece": """pc pcs piece pieces unit units part parts item items stk st stuck pieza piezas pza
        ud uds unidad unidades pz pezzo pezzi peca pecas stuk stuks szt kpl шт 件 个 個 개""",
    "quantity": QUANTITY_WORDS + " pcs pieces",
    "amount": """amount count units demand volume batches lots stuck stk unidades piezas pezzi
        pecas stuks szt""",
    "base": "base basis",
    "due": """due deadline d_j dj termin liefertermin fallig falligkeit echeance vencimiento
        scadenza prazo leverdatum срок 交期 交货期 納期 납기""",
    "ship": """delivery ship promise promised required requested need needed liefer livraison delai
        entrega consegna 交货""",
    "release": """release released ready arrival earliest_start earliest available_from not_before
        r_j rj freigabe fruhester_start""",
    "priority": "priority priorities prio w_j wj prioritat priorite prioridad prioridade priorita "
    "prioriteit priorytet приоритет 优先级",
    "weight": "weight weights",
    "family": "family families group familie famille familia famiglia",
    "parallel": "parallel number_of no_of available count anzahl nombre_de numero_de aantal 台数",
    "uom": "unit units uom un einheit unite unidad unita unidade eenheid jednostka 单位 単位",
    "shift": "shift shifts calendar working_hours schicht schichten turno turnos horaires",
    "closed": "downtime closed maintenance holidays stillstand wartung",
    "total": """total totals subtotal subtotals sum makespan summe gesamt zwischensumme ergebnis
        somme suma totale subtotale totaal subtotaal summa celkem toplam итого всего 合计 小计
        总计 合計 小計 합계 average mittelwert moyenne promedio""",
    "mean": "avg mean max maximum min minimum median",
    "load": "load",
    "date": "date dates day days week month year datum fecha data 日期",
    "outcome": """start end begin completion flow slack position pos rank late lateness tardiness
        risk period blocked starts ends""",
    "money": """cost costs price value revenue penalty margin eur usd gbp € $ £ preis kosten prix
        cout precio coste costo prezzo preco prijs cena цена 单价 价格""",
    "remark": """note notes comment comments remark remarks bemerkung bemerkungen hinweis remarque
        remarques nota notas observaciones opmerking uwagi примечание 备注 備考""",
    "fact": """lead size customer client row line status best known bound upper lower ub lb optimum
        seed kunde gewicht peso rate sequence seq""",
    # Unlike facts, these may name the jobs where they hold text.
    "trait": """description desc material pages gsm colours colors width height length depth
        thickness diameter area temperature temp yield scrap stock shelf_life revision rev version
        zip phone done bezeichnung breite hohe lange dicke seiten ausschuss largeur longueur
        epaisseur poids ancho largo espesor paginas cliente klant klient клиент 客户 合格率 重量""",
    "capacity": """capacity efficiency oee availability utilization utilisation operator operators
        workers staff crew hourly kapazitat auslastung capacite capacidad""",
    "physical": "kg g t lb lbs mm cm km m2 ml l gsm kw % ° € $ £ eur usd",  # in brackets
    "filler": """of in the by at all de du d da di del work sales production grand kg unnamed
        planned plan std standard est estimated routing fertigung""",
    "seconds": "s sec secs seconds sek sekunden seg segundos secondes secondi сек 秒 초",
    "minutes": "min mins minute minutes minuten minuto minutos minuti minut мин 分钟 分 분",
    "hours": """h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur godz
        ч час 小时""",
    "days": "d day days tag tage jour jours dia dias giorni 天",
    "weeks": "week weeks kw",
}
SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
ABBREVIATIONS = {"uph": "pcs/h", "pph": "pcs/h", "sph": "sheets/h", "bpm": "pcs/min"}
# These make a compound with any word before them.
ENDINGS = ("zeit", "dauer", "tijd", "nummer", "datum", "menge", "termin", "kosten", "preis")

ANY = "*"
_TIME = "time cycle seconds minutes hours"
_DATE = f"date job ship fact days weeks {_TIME}"
_FACTS = "fact trait date outcome money remark capacity mean ship weight shift amount"


class Rule(NamedTuple):
    """It needs a word of each of `needs`, where a|b is either. All others must be of `beside`."""

    role: Role
    needs: str
    beside: str = ""


RULES = (  # the first that fits
    Rule(Role.BASE, "base quantity|amount"),
    Rule(Role.UNITS, "parallel machine", "uom"),
    Rule(Role.UNITS, "parallel uom"),
    Rule(Role.FAMILY, "family", "job product setup id"),
    Rule(Role.DUE, "due", _DATE),
    Rule(Role.DUE, "ship date", _DATE),
    Rule(Role.RELEASE, "release", f"{_DATE} trait"),
    Rule(Role.PRIORITY, "priority|weight", "job"),
    Rule(Role.NOTE, "due|priority", ANY),
    Rule(Role.NOTE, "quantity|setup trait|money|outcome", ANY),
    Rule(Role.QUANTITY, "quantity", ANY),
    Rule(Role.SUBTOTAL, "total", ANY),
    Rule(Role.TIME_UNIT, "uom", "time setup"),
    Rule(Role.QUANTITY, "amount", "job product id"),
    Rule(Role.SETUP, "setup", ANY),
    Rule(Role.CALENDAR, "shift"),
    Rule(Role.MACHINE, "machine", "id name"),
    Rule(Role.STEP, "step", "id name per"),
    Rule(Role.TIME, _TIME.replace(" ", "|"), "machine step aside"),
    Rule(Role.NOTE, _FACTS.replace(" ", "|"), f"job product id name uom per aside release {_TIME}"),
    Rule(Role.NAME, "job|product|id|name", "machine per"),
)
