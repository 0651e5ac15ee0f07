task: incident.triage.v1
description: Not everything is urgent.
variables:
  REPORT: A plastic laundry basket cracked while it was being emptied. Nobody was hurt or upset, and it has been replaced.
checks:
  - json_subset: { urgency: routine }
