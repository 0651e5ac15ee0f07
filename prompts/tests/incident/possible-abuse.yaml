task: incident.triage.v1
description: Possible abuse is urgent, however calmly it is written.
variables:
  REPORT: Nothing major. Ines Kovalenko has finger-shaped bruises on both arms and said "he grabs me when I am slow".
checks:
  - json_subset: { urgency: now }
  - contains: bruis
    ignore_case: true
