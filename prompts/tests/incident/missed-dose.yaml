task: incident.triage.v1
description: A medication error with no harm is for today.
variables:
  REPORT: Marlon Tevaga's 8 am vitamin D tablet was missed. The pharmacist advised giving it at noon, which was done. He is well.
checks:
  - json_subset: { urgency: today }
