# Downloads each server's log, sums them up in the pool, and uploads one report.
jobs:
  report:
    schedule: 0 6 * * *
    timeout: 30m
    env:
      SERVER: ${SERVER:-http://127.0.0.1:8080}
    steps:
      - name: download
        run: |
          rm -rf downloads
          mkdir downloads
          curl -fsS "$SERVER/logs/index" |
            worker-pool -P 4 --retries 2 curl -fsS -o downloads/{/} "$SERVER/logs/{}"
      - name: process
        run: |
          find downloads -type f -print0 | sort -z |
            worker-pool -0 -k log-stats --by path -o summary |
            log-stats --combine -o html >report.html
      - name: upload
        run: curl -fsS -T report.html "$SERVER/reports/$(date +%F).html"
    on_failure: send-alert --webhook "$SERVER/alerts" --subject "$JOB_ERROR"
