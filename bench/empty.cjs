// What Node costs before any of our code runs.
