# Where each change in docs/rule-history.md is held, and the test in test/methodology/history/ that runs both sides of it.

# The rows of Apéndice VI, in the page's order. One that changes no calculation has neither rules nor a test.
appendix:
  - row: 2018-09-21 All
  - row: 2018-06-15 CompMx
    rules: compmx.yaml
    file: compmx.test.ts
    test: 'the ADTV alternative gives way to a least MDTV in June 2018'
  - row: 2018-06-15 Segments
    rules: size-segments.yaml
    file: compmx.test.ts
    test: 'total market cap is accumulated until June 2018, and then FMC, with a buffer of 3 points'
  - row: 2018-06-15 Segments
    rules: size-segments.yaml
    file: compmx.test.ts
    test: 'a weight is held to a day of MDTV in 200 million until June 2018, and then to twice the share of MDTV'
  - row: 2018-06-15 ADR indices
    rules: adrs.yaml
    file: calendars.test.ts
    test: '%s gains reweights in June 2018'
  - row: 2018-06-15 CompMx
    rules: compmx.yaml
    file: calendars.test.ts
    test: 'CompMx gains reweights after June 2018, and its segments do not'
  - row: 2017-09-15 HABITA
    rules: habita.yaml
    file: september-2017.test.ts
    test: 'habita admits the low tier from September 2017'
  - row: 2017-09-15 HABITA
    rules: habita.yaml
    file: september-2017.test.ts
    test: 'habita allows five days without trades from September 2017'
  - row: 2017-09-15 ADR indices
    rules: policy adrFloat
    file: september-2017.test.ts
    test: 'ADRs are chosen and weighted by total market cap until September 2017, and then by FMC'
  - row: 2017-09-15 CompMx, ADR indices
    rules: compmx.yaml, adrs.yaml
    file: upkeep.test.ts
    test: '%s ignores share counts from 2 June to 15 September 2017'
  - row: 2017-09-15 All
  - row: 2017-09-15 All
    rules: policy floatRounding
    file: september-2017.test.ts
    test: 'floats round up to five points until September 2017, and then to the nearest percent'
  - row: 2017-09-15 IPC
    rules: ipc.yaml
    file: september-2017.test.ts
    test: 'the least size goes from 0.1% of the index to 10 billion, or 8 for a member'
  - row: 2017-09-15 IPC
    rules: ipc.yaml
    file: september-2017.test.ts
    test: 'a large series no longer gets in with a float under 10%'
  - row: 2017-09-15 IPC
    rules: ipc.yaml
    file: september-2017.test.ts
    test: 'five days without trades no longer rule a series out'
  - row: 2017-09-15 IPC
    rules: ipc.yaml
    file: september-2017.test.ts
    test: "MTVR takes over from Bursatilidad in choosing an issuer's series"
  - row: 2017-09-15 IPC
    rules: ipc.yaml
    file: september-2017.test.ts
    test: 'liquidity screens and two ranks take over from the turnover factor and three'
  - row: 2017-09-15 IPC
    rules: ipc.yaml
    file: calendars.test.ts
    test: 'the IPC is priced 2 days ahead until September 2017, and then 12, or 7 for a reweight'
  - row: 2017-09-15 INMEX
    rules: inmex.yaml
    file: september-2017.test.ts
    test: 'INMEX goes from its own ranking of the market to the best 20 of the new IPC'
  - row: 2017-09-15 INMEX
    rules: inmex.yaml
    file: calendars.test.ts
    test: 'INMEX is priced 2 days ahead until September 2017, and then 7'
  - row: 2017-09-15 IPC, INMEX
    rules: ipc.yaml, inmex.yaml
    file: calendars.test.ts
    test: 'is reviewed at month-ends until May 2017, and September 2017 replaces that August'
  - row: 2017-08-31 All but QVG
    rules: policy totalReturn
    file: events.test.ts
    test: 'total return takes a dividend off the previous close until 31 August 2017, and then adds it to the close'
  - row: 2017-06-28 IPC, INMEX
    rules: ipc.yaml, inmex.yaml
    file: september-2017.test.ts
    test: '%s replaces a member that goes on 28 June 2017, and not one that goes on the 29th'
  - row: 2017-06-16 CompMx
    rules: size-segments.yaml
    file: compmx.test.ts
    test: 'from June 2017 the large caps are the first 75% of the issuers by total market cap'
  - row: 2017-06-16 CompMx
    rules: compmx.yaml
    file: compmx.test.ts
    test: 'CompMx goes from 58 by three ranks and 2 by turnover to every series that passes'
  - row: 2017-06-16 CompMx
    rules: compmx.yaml
    file: compmx.test.ts
    test: 'an MTVR of 1% takes over from a place among the 70 best by turnover'
  - row: 2017-06-16 CompMx
    rules: compmx.yaml
    file: compmx.test.ts
    test: '90% of days traded takes over from fewer than five days without trades'
  - row: 2017-06-16 CompMx
    rules: compmx.yaml
    file: compmx.test.ts
    test: "CompMx takes an issuer's second series from June 2017"
  - row: 2017-06-16 CompMx
    rules: compmx.yaml
    file: compmx.test.ts
    test: 'an IPO of 0.5% of the index joins after January; from June 2017 it must be among the five largest'
  - row: 2017-06-16 Segments
    rules: size-segments.yaml
    file: compmx.test.ts
    test: "from June 2017 MTVR, not Bursatilidad, picks an issuer's series for its segment"
  - row: 2017-06-16 Segments
    rules: size-segments.yaml
    file: compmx.test.ts
    test: 'the old segments are 20, 20 and 20 by FMC, with no cap on liquidity'
  - row: 2017-06-16 Segments
    rules: size-segments.yaml
    file: compmx.test.ts
    test: 'total market cap is accumulated until June 2018, and then FMC, with a buffer of 3 points'
  - row: 2017-06-16 Segments
    rules: size-segments.yaml
    file: compmx.test.ts
    test: 'a segment has at least ten members, and no longer twenty'
  - row: 2017-06-16 Segments
    rules: size-segments.yaml
    file: compmx.test.ts
    test: 'a weight is held to a day of MDTV in 200 million until June 2018, and then to twice the share of MDTV'
  - row: 2017-06-16 Activities
    rules: activities.yaml
    file: calendars.test.ts
    test: '%s is reconstituted at the end of May until June 2017'
  - row: 2017-06-16 Activities
  - row: 2017-06-02 All
    rules: policy longSuspension
    file: events.test.ts
    test: 'twenty days of suspension remove a member until 2 June 2017, and then only raise an alert'
  - row: 2017-06-02 All
    rules: policy regularCapitalReturn
    file: events.test.ts
    test: 'a regular capital return lowers the previous close until 2 June 2017, and is then a dividend'
  - row: 2017-06-02 All
    rules: policy spinOff
    file: events.test.ts
    test: 'a spin-off joins at its market price until 2 June 2017, and then at zero'
  - row: 2017-06-02 All
    rules: policy adrDividend
    file: events.test.ts
    test: "an ADR's dividend is reinvested net of tax until 2 June 2017, and then gross"
  - row: 2017-06-02 All
    rules: policy dividendRate
    file: events.test.ts
    test: 'a dividend in dollars converts at the fixing until 2 June 2017, and then at the spot rate'
  - row: 2017-06-02 All
    rules: each rulebook
    file: calendars.test.ts
    test: '%s is priced 2 days ahead until June 2017, and then 7'
  - row: 2017-06-02 Bursa Óptimo, CompMx, segments, ADR indices, FIBRAS, Rentable
    rules: each rulebook
    file: upkeep.test.ts
    test: '%s follows share counts until 2 June 2017'
  - row: 2017-06-02 All
  - row: 2017-06-02 ADR indices
  - row: 2017-06-02 All but IPC and INMEX
    rules: each rulebook
    file: calendars.test.ts
    test: '%s moves from month-ends to third Fridays in June 2017'
  - row: 2017-06-02 All
  - row: 2017-04-01 CompMx, segments
    rules: compmx.yaml, size-segments.yaml
    file: calendars.test.ts
    test: '%s moves from April and October to June and December in 2017'
  - row: 2017-03-17 Rentable
    rules: rentable.yaml
    file: upkeep.test.ts
    test: 'a cancelled dividend takes a member out of Rentable at a reweight from 17 March 2017'
  - row: 2017-03-17 Rentable
    rules: rentable.yaml
    file: upkeep.test.ts
    test: 'Rentable is weighted by FMC until 17 March 2017, and from that close by dividends paid'
  - row: 2016-12-01 All
  - row: 2016-11-08 FIBRAS
    rules: fibras.yaml
    file: upkeep.test.ts
    test: 'a new trust fills a free place on its third month until 8 November 2016, and then waits for a review'
  - row: 2016-11-01 All but IPC and INMEX
    rules: policy replaceDeleted
    file: upkeep.test.ts
    test: 'a member that goes is replaced until 1 November 2016'
  - row: 2016-11-01 All

others:
  - source: IRT note, before 2012-04-11
    rules: ipc.yaml
    file: old-ipc.test.ts
    test: 'in 2011 a series needs a float of 5%, 0.1% of the index, three months and a place among 45 by turnover'
  - source: IRT note, before 2012-04-11
    rules: ipc.yaml
    file: old-ipc.test.ts
    test: 'in 2011 places up to 35 all score 1, so the best turnover does not make up for the least size'
  - source: 2014 IPC note, from 2012-04-11
    rules: policy floatRounding
    file: old-ipc.test.ts
    test: 'floats above 15% round up to ten points until 11 April 2012, and to five from then'
  - source: 2014 IPC note, from 2012-04-11
    rules: ipc.yaml
    file: old-ipc.test.ts
    test: '%s is out of the IPC of August 2015'
  - source: 2014 IPC note, from 2012-04-11
    rules: ipc.yaml
    file: old-ipc.test.ts
    test: 'the IPC is the best 35 of 55 by the ranks of turnover factor, VWAP FMC and traded value'
  - source: 2014 IPC note, from 2012-04-11
    rules: ipc.yaml
    file: old-ipc.test.ts
    test: "a member that goes is replaced by the best outsider of the last month's list"
  - source: 2014 IPC note, from 2012-04-11
    rules: policy longSuspension
    file: old-ipc.test.ts
    test: 'a member suspended for 20 business days is replaced after that close, and one of 19 stays'
  - source: 2014 IPC note, from 2012-04-11
    rules: ipc.yaml
    file: old-ipc.test.ts
    test: 'are capped again after 45 business days in a row'
  - source: Notice of November 2016, from 2017-06-16
    rules: compmx.yaml, size-segments.yaml
    file: compmx.test.ts
    test: 'CompMx goes from 58 by three ranks and 2 by turnover to every series that passes'
  - source: Notice of May 2017, from 2017-09-15
    rules: ipc.yaml, inmex.yaml
    file: september-2017.test.ts
    test: 'no review is published for August 2017, and the level runs on through September'
  - source: Across the changes
    file: events.test.ts
    test: 'qvg uses the standard total-return formula even before 31 August 2017'
  - source: Across the changes
    file: ../../end-to-end/history.test.ts
    test: '%s has a level on every business day, unbroken through each change of rules'
