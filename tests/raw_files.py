"""Writes small PSS/E files in any version, from lines in the layout of version 33."""

SECTIONS = {
    "bus": "BUS",
    "load": "LOAD",
    "shunt": "FIXED SHUNT",
    "gen": "GENERATOR",
    "branch": "BRANCH",
    "switch": "SYSTEM SWITCHING DEVICE",
    "trafo": "TRANSFORMER",
    "area": "AREA",
    "dc": "TWO-TERMINAL DC",
    "vsc": "VSC DC LINE",
    "table": "IMPEDANCE CORRECTION",
    "mtdc": "MULTI-TERMINAL DC",
    "sections": "MULTI-SECTION LINE",
    "zone": "ZONE",
    "transfer": "INTER-AREA TRANSFER",
    "owner": "OWNER",
    "facts": "FACTS DEVICE",
    "switched": "SWITCHED SHUNT",
    "gne": "GNE",
    "motor": "INDUCTION MACHINE",
    "substation": "SUBSTATION",
}
SETTINGS = ["GENERAL, THRSHZ=0.0001, PQBRAK=0.7", 'RATING, 1, "RATE1 ", "RATING SET 1"', "0 / END OF SYSTEM-WIDE DATA"]


def raw(version=33, header="", labelled=True, **sections):
    """The lines of each section are taken as they are."""
    order = list(SECTIONS)
    absent = {"switch": 34, "substation": 34, "shunt": 31, "gne": 32, "motor": 33}
    order = [name for name in order if version >= absent.get(name, 0)]
    if version < 31:
        order.remove("switched")
        order.insert(order.index("table"), "switched")
    first = f"0, 100.0, {version}{header}" if version > 29 else "0, 100.0 / PSS/E-29.0"
    lines = [first, "A title, with a ' and a /", "0"]
    if version >= 34:
        lines = ["@!IC,SBASE,REV", *lines, *SETTINGS]
    for name, following in zip(order, [*order[1:], None], strict=True):
        if version >= 34:
            lines.append("@! I,'NAME'")
        lines += sections.pop(name, [])
        label = f" / END OF {SECTIONS[name]} DATA" + (f", BEGIN {SECTIONS[following]} DATA" if following else "")
        lines.append("0" + label if labelled else "0")
    assert not sections
    return "\n".join([*lines, "Q", ""])


def machine(
    bus, name="1", p=0, q=0, q_range=(-300, 300), vs=1.0, regulates=0, on=1, p_range=(0, 300), wind="", v=33, share=100
):
    node, base_load = (",0", ",0") if v >= 35 else ("", "")
    reactive = f"{q},{q_range[1]},{q_range[0]},{vs},{regulates}{node}"
    active = f"{on},{share},{p_range[1]},{p_range[0]}{base_load}"
    return f"{bus},'{name}',{p},{reactive},100,0,1,0,0,1,{active},1,1,0,1,0,1,0,1,{wind}"


def line(one, other, circuit="1", r=0.01, x=0.1, b=0.0, ratings="0,0,0", shunts="0,0,0,0", on=1, v=33):
    ratings = f"'A/B, line',{ratings}{',0' * 9}" if v >= 34 else ratings
    return f"{one},{other},'{circuit}',{r},{x},{b},{ratings},{shunts},{on}"


def winding(
    ratio, nominal=0, angle=0, rating=0, mode=0, limits=(0.9, 1.1), positions=33, table=0, v=33, keeps=(0, 0.9, 1.1)
):
    ratings = f"{rating},0,0" + (",0" * 9 if v >= 34 else "")
    node = ",0" if v >= 35 else ""
    control = f"{mode},{keeps[0]}{node},{limits[1]},{limits[0]},{keeps[2]},{keeps[1]}"
    return f"{ratio},{nominal},{angle},{ratings},{control},{positions},{table},0,0"


def transformer(buses, impedances, *windings, codes="1,1,1", magnetising="0,0", status=1, circuit="1"):
    ends = ",".join(map(str, (*buses, 0)[:3]))
    return [f"{ends},'{circuit}',{codes},{magnetising},2,'MAIN',{status},1,1", impedances, *windings]


def whole_case(v, labelled=True):
    """One network with most kinds of data, as each version writes it."""
    buses = [(1, "NORTH, A/B", 230, 3), (2, "O'NEIL", 230, 2), (3, "SÜD", 110, 1), (4, "TERT", 20, 1)]
    bus = [f"{n},'{name:12}',{kv},{kind}," for n, name, kv, kind in buses]
    if v < 31:
        bus = [text + ("2,15" if n == 2 else "0,0") + ",1,1,1.0,0.0,1" for n, text in enumerate(bus)]
    else:
        bus = [text + "1,1,1,1.0,0.0" for text in bus]
    switched = {29: "3,1,1.05,0.95,0,' ',10,3,10", 30: "3,1,1.05,0.95,0,100,' ',10,3,10"}
    switched |= {32: "3,1,0,1,1.05,0.95,0,100,' ',10,3,10", 35: "3,'1',1,0,1,1.05,0.95,0,0,100,' ',10,1,3,10,0,5,50"}
    table = ["1,0.9,0.8,1.1,1.3"] if v < 34 else ["1,0.9,0.8,0,1.0,1.05,0", "1.1,1.3,0,0,0,0"]
    node = ",0" if v >= 35 else ""
    return raw(
        v,
        labelled=labelled,
        bus=bus,
        load=["3,'1',1,1,1,90,30,0,0,5,-2", "4,'1',1,1,1,10,3", "4,'2',0,1,1,500,3"],
        gen=[machine(1, vs=1.03, v=v), machine(2, p=40, vs=1.02, v=v), machine(2, "2", p=70, on=0, v=v)],
        branch=[line(1, -2, b=0.05, shunts="0.001,0.02,0,-0.03", v=v), line(1, 2, "2", on=0, v=v)],
        trafo=[
            *transformer((1, 3), "0.002,0.12,100", winding(1.04, angle=3, mode=1, table=1, v=v), "0.98,0"),
            *transformer(
                (2, 3, 4),
                "0.002,0.1,100,0.003,0.2,100,0.004,0.25,100,1,0",
                *(winding(ratio, v=v) for ratio in (1.01, 1, 0.99)),
                magnetising="0.001,-0.004",
            ),
        ],
        area=["1,0,0,10,'ALL'"],
        dc=["1,1,5,20,200", *(f"{n},1,25,15,0,4,230,0.7,1,1.2,0.8,0.01,0{node},0,0,'1',0" for n in (1, 3))],
        table=table,
        switched=[switched[max(since for since in switched if since <= v)]],
        **({"shunt": ["3,'1',1,2,15"]} if v >= 31 else {}),
    )
