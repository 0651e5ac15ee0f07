task: roster.auto_rebalance.v1
description: The one worker who can be spared is moved, and comes back under her own name.
variables:
  STAFF_SHORTFALL: 1
  CURRENT_ROSTER_JSON:
    - shift: north-am
      staff_needed: 2
      skills_needed: [hoist]
      staff:
        - { name: Dmitri Halloran, skills: [hoist], spare_hours: 0 }
    - shift: south-am
      staff_needed: 1
      skills_needed: [insulin]
      staff:
        - { name: Priya Ostrowski, skills: [hoist], spare_hours: 12 }
        - { name: Callum Adeyemi, skills: [insulin], spare_hours: 12 }
checks:
  - json_subset:
      swaps: [{ staff: Priya Ostrowski, from_shift: south-am, to_shift: north-am }]
      unfilled: 0
  # He is the only one who can give insulin.
  - json_subset: { swaps: [{ staff: Callum Adeyemi }] }
    not: true
