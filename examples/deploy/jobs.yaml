# Builds and tests the folder app, rolls it out to each host, and rolls all back if one is not healthy.
jobs:
  deploy:
    timeout: 15m
    env:
      SERVER: ${SERVER:-http://127.0.0.1:8080}
      HOSTS: ${HOSTS:-web-1 web-2 web-3}
      # Runs a script on a host. For real hosts it is ssh.
      REMOTE: ${REMOTE:-ssh}
    steps:
      - name: build
        run: |
          tar -czf release.tar.gz -C app .
          sha256sum release.tar.gz | cut -c 1-12 >release.id
      - name: test
        run: sh app/test.sh
      - name: roll out
        run: |
          export release=releases/$(cat release.id)
          rm -f rollback.txt
          printf '%s\n' $HOSTS | worker-pool -P 2 --halt 1 --tag --shell '
            set -e
            before=$($REMOTE {} "readlink current || :")
            $REMOTE {} "mkdir -p $release && tar -xzf - -C $release" <release.tar.gz
            [ -z "$before" ] || echo {} "$before" >>rollback.txt
            $REMOTE {} "ln -sfn $release next && mv -T next current"'
      - name: verify
        run: |
          printf "$SERVER/hosts/%s/current/health\n" $HOSTS |
            check-health --failures 3 --expect-body ok -
    on_failure: |
      send-alert --webhook "$SERVER/alerts" --subject "$JOB_ERROR" || :
      case $JOB_STEP in build | test) exit ;; esac
      [ ! -e rollback.txt ] || worker-pool -a rollback.txt --retries 2 --shell '
        set -- $1
        $REMOTE "$1" "ln -sfn $2 next && mv -T next current"'
