task: shift.note_summary.v1
description: The handover has its headings, leads with the fall and copies the dose exactly.
variables:
  SHIFT_NOTE: |
    Marlon Tevaga enjoyed the garden and ate all his lunch. At 2:15 pm he slipped in the hallway and grazed his left knee.
    Gave paracetamol 500 mg at 2:40 pm, as charted. He said "it stings a bit". I think he was tired.
checks:
  - pattern: What happened[\s\S]+What has changed[\s\S]+What to do next
    ignore_case: true
  - pattern: 500\s?mg
  - contains: "2:40"
  - evaluator: tests.judge.v1
    variables:
      CRITERIA: The slip comes before the garden and the lunch. Tiredness, if mentioned, is the writer's opinion. No event, time or dose is invented.
