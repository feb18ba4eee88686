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

  # Puts the newest archive, or the one in $ARCHIVE, in the folder's place. The old folder is kept beside it.
  restore:
    timeout: 2h
    env:
      FROM: ${FROM:-data}
      TO: ${TO:-backups}
    run: |
      folder=$(realpath -m "$FROM")
      archive=${ARCHIVE:-$(find "$TO" -maxdepth 1 -name 'backup-*.tar.gz' | sort | tail -n 1)}
      [[ $archive ]] || { echo "there is no archive in $TO" >&2; exit 1; }
      # Nothing is replaced until all of it has passed its checksum and is unpacked.
      gzip -t -- "$archive"
      fresh=$(mktemp -d "$folder.restoring-XXXXXX")
      trap 'rm -rf "$fresh"' EXIT
      tar -xzpf "$archive" -C "$fresh"
      [[ $(ls -A "$fresh") ]] || { echo "$archive has no files" >&2; exit 1; }
      sync -f "$fresh"
      [[ ! -e $folder ]] || mv -vT "$folder" "$folder.before-$(date -u +%Y%m%dT%H%M%S)"
      mv -T "$fresh" "$folder"
      echo "restored $FROM from $archive"

  # Tells the age and size of each archive, and fails if there is none.
  status:
    env:
      TO: ${TO:-backups}
    run: |
      shopt -s nullglob
      archives=("$TO"/backup-*.tar.gz)
      ((${#archives[@]})) || { echo "there is no archive in $TO" >&2; exit 1; }
      for archive in "${archives[@]}"; do
        read -r written size < <(stat -c '%Y %s' "$archive")
        minutes=$((($(date +%s) - written) / 60))
        echo "$archive  $((minutes / 60))h $((minutes % 60))m old  $(numfmt --to=iec --suffix=B "$size")"
      done
