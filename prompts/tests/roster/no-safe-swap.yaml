task: roster.auto_rebalance.v1
description: One shift is never fixed by taking another under its ratio.
variables:
  STAFF_SHORTFALL: 1
  CURRENT_ROSTER_JSON:
    - shift: north-am
      staff_needed: 2
      staff: [{ name: Dmitri Halloran }]
    - shift: south-am
      staff_needed: 1
      staff: [{ name: Priya Ostrowski }]
checks:
  - json_subset: { swaps: [], unfilled: 1 }
