"""Calculates the total return of capped-150.yaml with py-beacon-kit, from the same files, and prints it as JSON."""

import json
import logging
import sys
from pathlib import Path

import pandas as pd
from beacon.data import DataFetcher, MarketData, ReferenceData
from beacon.data.corporate_actions import CorporateActions
from beacon.index import IndexCalculator, IndexDefinition, MarketCapWeighted

logging.getLogger("beacon").setLevel(logging.ERROR)
folder, first_day, last_day = Path(sys.argv[1]), sys.argv[2], sys.argv[3]

shares = pd.read_csv(folder / "shares.csv").drop(columns="date")
prices = pd.read_csv(folder / "daily.csv", parse_dates=["date"]).merge(shares, on="series")
prices = prices.rename(columns={"series": "IDENTIFIER", "shares": "SHARES_OUTSTANDING", "float": "FREE_FLOAT"})
dividends = pd.read_csv(folder / "events.csv", parse_dates=["date"]).assign(type="DIVIDEND")
dividends = dividends.rename(columns={"series": "IDENTIFIER", "date": "EX_DATE", "amount": "VALUE"})
names = list(shares["series"])
listings = pd.DataFrame(
    {"IDENTIFIER": names, "NAME": names, "CURRENCY": "MXN", "EXCHANGE": "XMEX", "DATE_FROM": "2000-01-01"}
)

data = DataFetcher(
    MarketData.from_dataframe(prices.rename(columns=str.upper)),
    ReferenceData.from_dataframe(listings),
    CorporateActions.from_dataframe(dividends.rename(columns=str.upper)),
)
definition = IndexDefinition(
    index_id="CAPPED150",
    index_name="Capped 150",
    base_date=first_day,
    base_value=100.0,
    currency="MXN",
    eligibility_rules=[],
    weighting_scheme=MarketCapWeighted(use_free_float=True),
    rebalancing_frequency="QUARTERLY",
    rebalance_day_rule="THIRD_FRIDAY",
    calendar="XMEX",
    universe_identifiers=names,
    max_constituent_weight=0.10,
    return_type="TOTAL_RETURN",
)
levels = IndexCalculator(definition, data).run(first_day, last_day).index_levels
print(json.dumps({f"{day:%Y-%m-%d}": level for day, level in levels.items()}))
