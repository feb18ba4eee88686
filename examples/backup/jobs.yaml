# Packs a folder every night, checks the archive, and only then removes all but the newest few.
jobs:
  backup:
    schedule: 30 2 * * *
    timeout: 2h
    retries: 1
    env:
      SERVER: ${SERVER:-http://127.0.0.1:8080}
      FROM: ${FROM:-data}
      TO: ${TO:-backups}
      KEEP: ${KEEP:-7}
    steps:
      - name: pack
        run: |
          mkdir -p "$TO"
          tar -czf "$TO/backup.part" -C "$FROM" .
      - name: check
        run: |
          tar -tzf "$TO/backup.part" >/dev/null
          sync "$TO/backup.part"
          mv "$TO/backup.part" "$TO/backup-$(date -u +%Y%m%dT%H%M%S).tar.gz"
      # By count and not by age, so that the last good ones stay however long the job fails.
      - name: clean up
        run: |
          find "$TO" -maxdepth 1 -name 'backup-*.tar.gz' -print0 | sort -z | head -z -n "-$KEEP" |
            worker-pool -0 -n 100 rm -v --
    on_failure: send-alert --webhook "$SERVER/alerts" --subject "$JOB_ERROR"
