# Prometheus alert rules. They expect the scrape job to be named "bannerd"; see docs/monitoring.md.
# Every server reports every zone, so a zone's alert is reduced to one for the job.

groups:
  - name: bannerd-servers
    rules:
      - alert: BannerdDown
        expr: up{job="bannerd"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer. Read its log: journalctl -u bannerd"

      - alert: BannerdDatabaseDown
        expr: bannerd_database_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach the database, or finds it read-only. Its counts wait."

      - alert: BannerdCountsWaiting
        expr: bannerd_unwritten_batches > 10
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot write its counts. Look for a full disk or an open transaction."

      - alert: BannerdRequestsFailing
        expr: >
          sum by (job, instance) (rate(bannerd_requests_total{status=~"5.."}[5m]))
          > 0.01 * sum by (job, instance) (rate(bannerd_requests_total[5m]))
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Over 1% of the requests to {{ $labels.instance }} fail. Read its log."

  - name: bannerd-zones
    rules:
      - alert: BannerdZoneBroken
        expr: max by (job, zone) (bannerd_zone_broken) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Zone {{ $labels.zone }} has a setting that cannot be planned. Run: bannerd status"

      - alert: BannerdPlanMissing
        expr: max by (job, zone) (bannerd_plan_missing) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Zone {{ $labels.zone }} has no plan, and shows only house ads. Is a planner running?"

      - alert: BannerdPlanStale
        expr: max by (job, zone) (bannerd_plan_stale) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Zone {{ $labels.zone }} is repeating an old plan. Is a planner running?"

      # Half of the lead time has gone.
      - alert: BannerdPlanLate
        expr: >
          max by (job, zone) (bannerd_planned_ahead_seconds > 0)
          < max by (job, zone) (bannerd_lead_seconds) / 2
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The next horizon of zone {{ $labels.zone }} should be planned by now. Is a planner running?"

      - alert: BannerdGuaranteeShort
        expr: max by (job, zone) (bannerd_short_guaranteed_bids) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "A guaranteed bid of zone {{ $labels.zone }} is not on air. Run: bannerd status"

      # The ten minutes of silence have passed already.
      - alert: BannerdScreenSilent
        expr: min by (job, zone, screen) (bannerd_screen_silent) == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Screen {{ $labels.screen }} of zone {{ $labels.zone }} is silent. Check its power and its network."

      - alert: BannerdSolverFailed
        expr: max by (job, zone) (bannerd_solver_failed) == 1
        labels: {severity: warning}
        annotations:
          summary: "The solver failed on zone {{ $labels.zone }}, which has a simpler plan. Run: bannerd status"

      - alert: BannerdSolverShortOfTime
        expr: max by (job, zone) (bannerd_plan_gap_ratio) > 0.1
        for: 1h
        labels: {severity: info}
        annotations:
          summary: "Zone {{ $labels.zone }} may be earning over 10% less than it could. Try a longer solve_seconds."
