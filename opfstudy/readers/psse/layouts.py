"""Which sections each version has, and which items each kind of line. Unused items at the end are not named."""

from functools import cache

VERSIONS = range(29, 36)

_OWNERS = "O1 F1 O2 F2 O3 F3 O4 F4"
_THREE_RATINGS = "RATE1 RATE2 RATE3"
_TWELVE_RATINGS = " ".join(f"RATE{n}" for n in range(1, 13))
_MACHINE = "MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB"
_CONVERTER = "IP NB ANMX ANMN RC XC EBAS TR TAP TMX TMN STP IC"
_TAP_LIMITS = "RMA RMI VMA VMI NTP TAB CR CX"
_VSC = "IBUS TYPE MODE DCSET ACSET ALOSS BLOSS MINLOSS SMAX IMAX PWF MAXQ MINQ"

_ITEMS = {  # by the first version that has them
    "case": {29: "IC SBASE REV XFRRAT NXFRAT"},
    "bus": {
        29: "I NAME BASKV IDE GL BL AREA ZONE VM VA",
        31: "I NAME BASKV IDE AREA ZONE OWNER VM VA NVHI NVLO EVHI EVLO",
    },
    "load": {29: "I ID STAT AREA ZONE PL QL IP IQ YP YQ OWNER SCALE INTRPT DGENP DGENQ DGENF"},
    "fixed shunt": {29: "I ID STAT GL BL"},
    "generator": {
        29: f"I ID PG QG QT QB VS IREG {_MACHINE} {_OWNERS} WMOD WPF",
        35: f"I ID PG QG QT QB VS IREG NREG {_MACHINE} BASLOD {_OWNERS} WMOD WPF",
    },
    "branch": {
        29: f"I J CKT R X B {_THREE_RATINGS} GI BI GJ BJ STAT",
        34: f"I J CKT R X B NAME {_TWELVE_RATINGS} GI BI GJ BJ STAT",
    },
    "system switching device": {29: f"I J CKT X {_TWELVE_RATINGS} STAT NSTAT MET STYPE NAME"},
    "transformer": {29: f"I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT {_OWNERS} VECGRP ZCOD"},
    "impedances": {29: "R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1 VMSTAR ANSTAR"},
    "winding": {
        29: f"WINDV NOMV ANG {_THREE_RATINGS} COD CONT {_TAP_LIMITS}",
        34: f"WINDV NOMV ANG {_TWELVE_RATINGS} COD CONT {_TAP_LIMITS}",
        35: f"WINDV NOMV ANG {_TWELVE_RATINGS} COD CONT NOD {_TAP_LIMITS}",
    },
    "area": {29: "I ISW PDES PTOL ARNAME"},
    "two-terminal DC": {29: "NAME MDC RDC SETVL VSCHD VCMOD RCOMP"},
    "converter": {29: f"{_CONVERTER} IF IT ID XCAP", 35: f"{_CONVERTER} ND IF IT ID XCAP"},
    "VSC DC line": {29: "NAME MDC RDC"},
    "VSC converter": {29: f"{_VSC} REMOT RMPCT", 34: f"{_VSC} VSREG RMPCT", 35: f"{_VSC} VSREG NREG RMPCT"},
    "impedance correction": {29: "I T1"},
    "further points": {29: "T1"},
    "multi-terminal DC": {29: "NAME NCONV NDCBS NDCLN MDC"},
    "multi-section line": {29: "I J ID"},
    "FACTS device": {29: "NAME I J MODE"},
    "switched shunt": {
        29: "I MODSW VSWHI VSWLO SWREM RMIDNT BINIT N1",
        30: "I MODSW VSWHI VSWLO SWREM RMPCT RMIDNT BINIT N1",
        32: "I MODSW ADJM STAT VSWHI VSWLO SWREM RMPCT RMIDNT BINIT N1",
        35: "I ID MODSW ADJM STAT VSWHI VSWLO SWREG NREG RMPCT RMIDNT BINIT S1",
    },
    "GNE device": {29: "NAME MODEL NTERM"},
    "induction machine": {29: "I ID STAT"},
}

LABELS = {  # how the comments between the sections call them, as patterns
    "bus": "bus",
    "load": "load",
    "fixed shunt": "fixed (bus )?shunt",
    "generator": "generator",
    "branch": "(non transformer )?branch",
    "system switching device": "(system )?switching device",
    "transformer": "transformer",
    "area": "area( interchange)?",
    "two-terminal DC": "(two|2) terminal dc( line)?",
    "VSC DC line": "vsc dc( line)?|voltage source converter",
    "impedance correction": "(transformer )?impedance correction( table)?",
    "multi-terminal DC": "multi terminal dc( line)?",
    "multi-section line": "multi section line( group(ing)?)?",
    "zone": "zone",
    "inter-area transfer": "inter ?area transfer",
    "owner": "owner",
    "FACTS device": "facts( control)?( device)?",
    "switched shunt": "switched shunt",
    "GNE device": "gne( device)?",
    "induction machine": "induction machine",
    "substation": "substation",
}


def section_order(version: int) -> list[str]:
    order = list(LABELS)
    if version < 34:
        order.remove("system switching device")
    if version < 31:
        order.remove("fixed shunt")
        order.remove("switched shunt")
        order.insert(order.index("impedance correction"), "switched shunt")
    return order


@cache
def positions(kind: str, version: int) -> dict[str, int]:
    """Where each item stands in a line of this kind."""
    layouts = [names for since, names in _ITEMS.get(kind, {29: ""}).items() if since <= version]
    return {name: position for position, name in enumerate(layouts[-1].split())}
