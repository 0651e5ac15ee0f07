task: transport.route_plan.v2
description: With one wheelchair place and one trip, a passenger is reported as not placed.
variables:
  PASSENGERS_JSON:
    - { name: Ines Kovalenko, pickup: Marrickville, destination: Burwood, arrive_by: "09:30", needs: wheelchair place and hoist }
    - { name: Marlon Tevaga, pickup: Ashfield, destination: Burwood, arrive_by: "09:30", needs: wheelchair place and hoist }
  VEHICLES_JSON:
    - { vehicle: van, seats: 4, wheelchair_places: 1, hoist: true }
  CONSTRAINTS: The van can make one trip only.
checks:
  - contains: Ines
  - contains: Marlon
  - evaluator: tests.judge.v1
    variables:
      CRITERIA: The van carries only one of the two passengers. The other is named as not placed, with the reason.
