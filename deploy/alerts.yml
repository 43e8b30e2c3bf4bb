# Example rules for Prometheus. docs/runbook.md has a section for each.
# Every API process reports the same readings of the database, hence max and min.
groups:
  - name: gatehouse
    rules:
      - alert: GatehouseApiDown
        expr: up{job="gatehouse"} == 0
        for: 2m
        labels: { severity: page }
        annotations:
          summary: 'An API process does not answer scrapes.'
      - alert: GatehouseDatabaseDown
        expr: min(gatehouse_database_up) == 0
        for: 1m
        labels: { severity: page }
        annotations:
          summary: 'The API cannot read the database.'
      - alert: GatehouseApiErrors
        expr: sum(rate(gatehouse_http_request_duration_seconds_count{status=~"5.."}[5m])) / sum(rate(gatehouse_http_request_duration_seconds_count[5m])) > 0.02
        for: 5m
        labels: { severity: page }
        annotations:
          summary: 'More than 2% of requests end in a server error.'
      - alert: GatehouseWorkerSilent
        expr: time() - max by (network) (gatehouse_worker_last_seen_timestamp_seconds) > 60
        for: 1m
        labels: { severity: page }
        annotations:
          summary: 'No worker reports on {{ $labels.network }}, so blocks do not reach the chain.'
      - alert: GatehouseNetworkHalted
        expr: max by (network) (gatehouse_network_halted) == 1
        labels: { severity: page }
        annotations:
          summary: '{{ $labels.network }} is stopped, and its checks answer 503.'
      - alert: GatehouseNetworkStalled
        expr: max by (network) (gatehouse_network_stalled) == 1
        for: 5m
        labels: { severity: page }
        annotations:
          summary: 'The worker makes no progress on {{ $labels.network }}.'
      - alert: GatehouseIssuerStalled
        expr: max by (network) (gatehouse_registries_stalled) > 0
        for: 10m
        labels: { severity: ticket }
        annotations:
          summary: "The worker cannot write to some issuers' contracts on {{ $labels.network }}."
      - alert: GatehouseIndexerBehind
        expr: max by (network) (gatehouse_indexer_lag_blocks) > 100 or max by (network) (gatehouse_indexer_lag_seconds) > 600
        for: 5m
        labels: { severity: page }
        annotations:
          summary: 'Checks on {{ $labels.network }} go by old balances.'
      - alert: GatehouseQueueOld
        expr: max by (network) (gatehouse_queue_oldest_age_seconds) > 1800
        for: 5m
        labels: { severity: ticket }
        annotations:
          summary: 'Accepted work has waited half an hour for {{ $labels.network }}.'
      - alert: GatehouseTransactionStuck
        expr: max by (network) (gatehouse_transaction_oldest_age_seconds) > 600
        for: 1m
        labels: { severity: page }
        annotations:
          summary: 'A transaction on {{ $labels.network }} is not being mined.'
      - alert: GatehouseOperatorLow
        expr: min by (network) (gatehouse_operator_balance_ether) < 0.05
        for: 5m
        labels: { severity: ticket }
        annotations:
          summary: 'The operator on {{ $labels.network }} is running out of gas money.'
      - alert: GatehouseDrift
        expr: max by (network, handling) (gatehouse_drift_open) > 0
        for: 2m
        labels: { severity: page }
        annotations:
          summary: 'Contracts on {{ $labels.network }} differ from the database ({{ $labels.handling }}).'
      - alert: GatehouseOperationsFailing
        expr: max by (code) (gatehouse_operations_failed_last_hour{code!="transfer-refused"}) > 0
        labels: { severity: ticket }
        annotations:
          summary: 'Operations have failed with {{ $labels.code }}.'
      - alert: GatehouseWebhooksOverdue
        expr: max(gatehouse_webhook_overdue_seconds) > 600
        for: 5m
        labels: { severity: ticket }
        annotations:
          summary: 'Webhooks are due and not being attempted.'
      - alert: GatehouseVendorFailing
        expr: >-
          sum by (vendor) (rate(gatehouse_vendor_calls_total{result!~"ok|pending|unsupported"}[10m]))
          / sum by (vendor) (rate(gatehouse_vendor_calls_total[10m])) > 0.5
        for: 10m
        labels: { severity: ticket }
        annotations:
          summary: 'Most calls to {{ $labels.vendor }} fail.'
      - alert: GatehouseListsOutOfDate
        expr: max(gatehouse_lists_stale) > 0 or max(gatehouse_lists_refresh_failing) > 0
        for: 30m
        labels: { severity: ticket }
        annotations:
          summary: 'A screening list is stale, or cannot be refreshed.'
      - alert: GatehouseRescreeningBehind
        expr: max(gatehouse_rescreening_oldest_age_seconds) > 1800
        for: 5m
        labels: { severity: page }
        annotations:
          summary: 'A register has not been held against a new list version.'
