"""QuantLib on a list of TIPS: each floor by Black's formula, and each street yield from its price."""

from time import process_time

import QuantLib as ql

from serve import serve

PASSES = 20


def prepare(job):
    settlement = ql.DateParser.parseISO(job["settlement"])
    ql.Settings.instance().evaluationDate = settlement
    day_count = ql.ActualActual(ql.ActualActual.Bond)

    def bond_of(terms):
        dated, maturity = (ql.DateParser.parseISO(terms[key]) for key in ("datedDate", "maturity"))
        schedule = ql.MakeSchedule(dated, maturity, ql.Period(ql.Semiannual), backwards=True)
        return ql.FixedRateBond(0, 100.0, schedule, [terms["coupon"]], day_count, ql.Unadjusted)

    bonds = [(bond_of(terms), terms) for terms in job["bonds"]]

    def value(bond, terms):
        ql.blackFormula(ql.Option.Put, 1.0, terms["forward"], terms["deviation"], terms["discount"])
        price = ql.BondPrice(terms["price"], ql.BondPrice.Clean)
        return bond.bondYield(price, day_count, ql.Compounded, ql.Semiannual, settlement)

    def run():
        started = process_time()
        for _ in range(PASSES):
            yields = [value(bond, terms) for bond, terms in bonds]
        return {"seconds": (process_time() - started) / PASSES, "states": yields}

    return {"floors and yields": run}


serve("QuantLib", prepare)
