# The config of pipewright's units. Only root can read it, so it may hold secrets.
# To check it: sudo send-alert --config /etc/pipewright/config.yaml --print-config

# Where alerts go. Set at least one.
send-alert:
  # Tell an error that goes on once in this time, with its count.
  cooldown: 1h
  # slack: https://hooks.slack.com/services/T000/B000/XXXX
  # discord: https://discord.com/api/webhooks/ID/TOKEN
  # teams: https://HOST/workflows/ID/triggers/manual/paths/invoke?sig=TOKEN
  # ntfy: https://ntfy.sh/TOPIC
  # telegram: https://api.telegram.org/botID:TOKEN/sendMessage?chat_id=CHAT
  # pagerduty: https://events.pagerduty.com/v2/enqueue?routing_key=KEY
  # webhook: https://alerts.example.com/hook
  # mail_to: ops@example.com
  # smtp: smtp://localhost
  # To have a dead server noticed:
  # heartbeat: https://hc-ping.com/UUID
# What pipewright-journal and pipewright-errors@ alert on. Without this, it is level error and worse.
filter-logs:
  # level: warn
# What pipewright-health checks.
check-health:
  failures: 2
  cert_days: 14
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
