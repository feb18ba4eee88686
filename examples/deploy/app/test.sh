# Stands in for the tests of a real application.
test -s "$(dirname "$0")/health"
