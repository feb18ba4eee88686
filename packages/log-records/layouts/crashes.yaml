# How crashes begin, and the lines of traces that must be told from other entries of syslog.
layouts:
  go-panic:
    about: A panic or a fatal error of Go
    kind: crash
    level: fatal
    line: ["panic:{_}", "fatal error:{_}", "SIG{=SEGV|ABRT|BUS|ILL|FPE}: {_}"]
    samples:
      - line: "panic: runtime error: invalid memory address or nil pointer dereference"
        level: fatal

  go-http-panic:
    about: A panic that Go's HTTP server recovered from
    kind: crash
    level: error
    line: "http{?2}: panic serving {_}"
    samples:
      - line: "http: panic serving 127.0.0.1:60080: runtime error: index out of range"
        level: error

  native-crash:
    about: The end of a C or C++ program, also as a shell tells of it
    kind: crash
    level: fatal
    line:
      - "Segmentation fault{_}"
      - "{=Aborted|Bus error|Illegal instruction|Floating point exception} (core dumped)"
      - "terminate called {_}"
      - "{=free|malloc|realloc|munmap_chunk}(): {_}"
      - "{=double free or corruption|Fatal Python error: }{_}"
      - "{_:[^ :]}: {_:[^ :]}:{_:digits}: {_}Assertion {_}"
      - "{_:[^ :]}: line {_:digits}: {_:digits} {=Segmentation fault|Aborted|Bus error|Illegal instruction|Killed}{_}"
      - "*** {=stack smashing|buffer overflow} detected{_}"
      - "=={_:digits}=={? }ERROR: {_}"
    samples:
      - line: "terminate called after throwing an instance of 'std::out_of_range'"
        level: fatal

  php-fatal:
    about: A fatal error of PHP
    kind: crash
    level: fatal
    line: "{=PHP Fatal|PHP Parse|Fatal|Parse} error:{_}"
    samples:
      - line: "PHP Fatal error:  Uncaught InvalidArgumentException: bad id in /srv/a.php:2"
        level: fatal

  jvm-fatal:
    about: A crash of the Java virtual machine
    kind: crash
    level: fatal
    line: "# {=A fatal error has been detected|There is insufficient memory for the Java} {_}"
    samples:
      - line: "# A fatal error has been detected by the Java Runtime Environment:"
        level: fatal

  python-traceback:
    about: A traceback of Python, or of a group of exceptions
    kind: crash
    level: error
    line:
      [
        "Traceback (most recent call last):{_}",
        " + Exception Group Traceback {_}",
        "Fatal Python error: {_}",
      ]
    samples:
      - line: "  + Exception Group Traceback (most recent call last):"
        level: error

  thread-crash:
    about: An exception that ends a thread of Java or Python
    kind: crash
    level: error
    line: "Exception in thread{_}"
    samples:
      - line: 'Exception in thread "worker-1" java.lang.NullPointerException'
        level: error

  rust-panic-with-reason:
    about: A panic of Rust since version 1.73, whose reason is on the next line
    kind: crash
    line: "thread '{_}'{? ({_:digits})} panicked at {_:word}"
    takes_lines: 1
    samples:
      - line: |
          May  1 12:00:00 web1 shop[41]: thread 'main' panicked at src/main.rs:2:5:
          May  1 12:00:00 web1 shop[41]: cannot load order
          May  1 12:00:00 web1 shop[41]: note: run with `RUST_BACKTRACE=1` environment variable to display a backtrace
        level: error

  rust-panic:
    about: A panic of Rust
    kind: crash
    level: error
    line: "thread '{_}'{? ({_:digits})} {=panicked|has overflowed}{_}"
    samples:
      - line: "thread 'main' panicked at 'cannot load order', src/main.rs:2:5"
        level: error

  ruby-crash:
    about: An uncaught exception of Ruby
    kind: crash
    level: error
    line: "{={_:[\\w./-]}|<internal:{_}>}:{_:digits}:in {_}': {_}"
    samples:
      - line: "l.rb:2:in `rescue in load_order': cannot load order (RuntimeError)"
        level: error

  elixir-crash:
    about: An uncaught exception or exit of Elixir
    kind: crash
    level: error
    line: "** ({_:[^:)]}){_}"
    samples:
      - line: "** (ArithmeticError) bad argument in arithmetic expression"
        level: error

  uncaught:
    about: The words with which .NET, Node, npm, Perl and others report an uncaught error
    kind: crash
    level: error
    line:
      - "Unhandled {=E|e}xception{=.|:}{_}"
      - "Uncaught {_:exception}{_}"
      - "{?[}UnhandledPromiseRejection{_}"
      - "npm {=ERR!|error}{? {_}}"
      - "{=Can't locate|Can't call method|Undefined subroutine|Died at} {_}"
      - "(Use `node --trace-uncaught {_}"
      - "Stack overflow."
    samples:
      - line: "Unhandled exception. System.InvalidOperationException: cannot load order"
        level: error
      - line: 'npm error Missing script: "nosuch"'
        level: error

  java-exception:
    about: An exception as Java's loggers print it, also under a warning
    kind: exception
    level: error
    line: "{_:java_exception}{_}"
    samples:
      - line: "java.lang.IllegalStateException: cannot load order"
        level: error

  exception:
    about: Any other name that ends in Error or Exception, before a colon
    kind: crash
    level: error
    line: "{_:exception}{_}"
    samples:
      - line: "TypeError [ERR_INVALID_ARG_TYPE]: path must be a string"
        level: error

  stack-frames:
    about: The lines of traces in the usual languages
    kind: frame
    line:
      - ' {=at |File "|from |... |---> |--- End of }{_}'
      - "{=Caused by: |During handling of the above |The above exception was }{_}"
      - "goroutine {_:digits} [{_}"
      - "{=created by |exit status |[signal |panic(|Node.js v}{_}"
      - '{_:[\w/-]}.{_:[\w./*-]}({_}'
      - '{_:[\w/-]}.({_}'
      - " {_:exception}{_}"
      - "{=note: run with |note: Some details |Current thread 0x|Thread 0x|----- Native stack|- /}{_}"
      - "{=Require stack:|KeyboardInterrupt}"
      - "{? }{_:digits}: 0x{_}"
      - "{?PHP }{=Stack trace:|stack backtrace:}"
      - "#{_:digits} {_}"
      - '\}'
    samples:
      - line: "May  1 12:00:00 web1 shop[41]: \tat Crash.main(Crash.java:2)"
      - line: "May  1 12:00:00 web1 shop[41]: net/http.(*conn).serve.func1()"

  kernel-frames:
    about: The lines of a report of the kernel
    kind: frame
    line:
      - "{=Call Trace|Call trace|Hardware name|Modules linked in|Workqueue|Code|#PF}:{_}"
      - "CPU: {_:digits} {=PID|UID}: {_}"
      - "{=RIP|RSP|RAX|RDX|RBP|R10|R13|FS|CS|CR2}: {_}"
    samples:
      - line: "May  1 12:00:00 web1 kernel: Call Trace:"
