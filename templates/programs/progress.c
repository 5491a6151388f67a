/* ---- On a terminal, one line says each second how far a long run has come ---- */

/* The run moves a number on, such as its time, and a timer looks at it. So the run is the same
 * with and without the line. */
static struct {
  const volatile double *reached;
  const char *whole;
  double first, span, start;
  volatile sig_atomic_t is_shown;
} progress;

static char *append_text(char *end, const char *text) {
  while (*text)
    *end++ = *text++;
  return end;
}

/* A signal handler may not call printf. */
static char *append_whole(char *end, long number) {
  long unit = 1;
  while (unit <= number / 10)
    unit *= 10;
  for (; unit > 0; unit /= 10)
    *end++ = (char)('0' + number / unit % 10);
  return end;
}

static void show_progress(int signal_number) {
  (void)signal_number;
  const int saved_errno = errno;
  const double done = (*progress.reached - progress.first) / progress.span;
  char line[80];
  char *end = append_whole(append_text(line, "\r\033[K"), (long)(100 * done));
  end = append_text(append_text(end, "% of "), progress.whole);
  if (done > 1e-4) {
    const double left = (seconds_now() - progress.start) * (1 - done) / done;
    end = append_text(append_whole(append_text(end, ", about "), (long)left + 1), " s left");
  }
  end = append_text(end, "\r");
  progress.is_shown = write(STDERR_FILENO, line, (size_t)(end - line)) > 0;
  alarm(1);
  errno = saved_errno;
}

static void start_progress(const volatile double *reached, double first, double last,
                           const char *whole) {
  progress.reached = reached;
  progress.whole = whole;
  progress.first = first;
  progress.span = last - first;
  progress.start = seconds_now();
  const struct sigaction action = {.sa_handler = show_progress, .sa_flags = SA_RESTART};
  if (sigaction(SIGALRM, &action, NULL) == 0)
    alarm(1);
}

static void end_progress(void) {
  signal(SIGALRM, SIG_IGN);
  if (progress.is_shown)
    fputs("\r\033[K", stderr);
}
