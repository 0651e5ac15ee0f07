task: tests.judge.v1
description: The evaluator passes an answer that meets its criteria.
variables:
  CRITERIA: It gives the dose exactly as the note does.
  variables: { NOTE: Gave paracetamol 500 mg at noon. }
  output: Paracetamol 500 mg was given at noon.
checks:
  - json_subset: { passed: true }
