# The config of pipewright's units. Only root can read it, so it may hold secrets.
# To check it: sudo send-alert --config /etc/pipewright/config.yaml --print-config

# Where alerts go. Set at least one.
send-alert:
  # slack: https://hooks.slack.com/services/T000/B000/XXXX
  # webhook: https://alerts.example.com/hook
  # mail_to: ops@example.com
  # smtp: smtp://localhost
# What pipewright-errors@ alerts on. Without this, it is level error and worse.
filter-logs:
  # level: warn
# What pipewright-health checks.
check-health:
  failures: 2
  checks:
    # - name: shop
    #   url: https://shop.example.com/health
    #   interval: 1m
    #   expect_body: ok
# What pipewright-drop@ does with each file. {path} is the file.
worker-pool:
  # shell: gzip -c {path} >"$(basename {path}).gz"

run-job:
  state_dir: /var/lib/pipewright-jobs

# For run-job. After a change of schedule: sudo run-job --config /etc/pipewright/config.yaml --units /etc/systemd/system
jobs:
  # backup:
  #   schedule: 30 2 * * *
  #   timeout: 1h
  #   run: tar -czf /var/backups/www.tar.gz -C /var www
