# Prometheus alert rules. They expect the scrape job to be named "tiergate", and to cover gateways and workers.
groups:
  - name: tiergate
    rules:
      - alert: TiergateDown
        expr: up{job="tiergate"} == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} does not answer." }
      - alert: TiergateStoreUnwritable
        expr: tiergate_store_writable == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} refuses calls because it cannot record them. Check the disk or PostgreSQL."
      - alert: TiergateCallsFailing
        expr: >-
          sum(rate(tiergate_call_outcomes_total{status="error"}[10m]))
          / sum(rate(tiergate_call_outcomes_total[10m])) > 0.05
        for: 10m
        labels: { severity: critical }
        annotations: { summary: "Over 5% of calls fail. GET /llm/calls?status=error shows why." }
      - alert: TiergateModelFailing
        expr: >-
          sum by (provider, model) (rate(tiergate_attempts_total{outcome=~"error|timeout"}[10m]))
          / sum by (provider, model) (rate(tiergate_attempts_total[10m])) > 0.5
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "Most requests to {{ $labels.model }} fail, so its fallbacks carry the load." }
      - alert: TiergateSlow
        expr: histogram_quantile(0.95, sum by (le, task) (rate(tiergate_call_duration_seconds_bucket[10m]))) > 30
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "One call in twenty to {{ $labels.task }} takes over 30 s." }
      - alert: TiergateReloadRefused
        expr: tiergate_reload_failed == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} serves older prompts than its folder holds. /healthz says why."
      - alert: TiergateBudgetRefusingCalls
        expr: sum(rate(tiergate_rejections_total{code="BUDGET_EXCEEDED"}[10m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "A budget is spent, and calls under it are refused." }
      - alert: TiergateDirectivesBlocking
        expr: sum(increase(tiergate_rejections_total{code="DIRECTIVE_VIOLATION"}[1h])) > 10
        labels: { severity: warning }
        annotations: { summary: "The policy blocked over ten calls in an hour." }
