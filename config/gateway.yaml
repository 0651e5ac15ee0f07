# The zone of {{SYS}}, and of the days and months of budgets and usage.
timezone: Australia/Sydney

# Once true, only wording that both leads have approved can run.
governance:
  enforce: false

# With no keys, the gateway is open to this machine only. `tiergate keys create NAME` adds one.
# An entry may also have `rate_limit: { per_minute: 600 }` and `budget: { usd: 50, per: month }`.
keys: []
