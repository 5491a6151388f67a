/* ---- States go to a .npy file as they come, so that it is whole however the run ends ---- */

enum { PREAMBLE = 10 }; /* bytes before the header's text */

typedef struct {
  const char *name; /* "-" for no file */
  int file;
  char *header;     /* from the file "header", which has the shape of a finished run */
  size_t length;    /* of the header */
  size_t per_slice; /* states for each index of the first axis */
  size_t count;     /* states so far */
} frame_file;

static void write_at(const frame_file *frames, const void *bytes, size_t size, size_t place) {
  for (size_t done = 0; done < size;) {
    const ssize_t written =
        pwrite(frames->file, (const char *)bytes + done, size - done, (off_t)(place + done));
    require(written > 0, frames->name);
    done += (size_t)written;
  }
}

/* Spaces pad the length of the first axis to the width that it has in the end. */
static void write_header(frame_file *frames) {
  char *const first = strchr(frames->header + PREAMBLE, '(') + 1, text[32];
  const size_t width = strcspn(first, ",");
  snprintf(text, sizeof text, "%*zu", (int)width, frames->count / frames->per_slice);
  memcpy(first, text, width);
  write_at(frames, frames->header, frames->length, 0);
}

/* A signal waits until the header counts the new states. */
static void save_frames(frame_file *frames, const scalar *u, size_t n, size_t count) {
  if (strcmp(frames->name, "-") == 0)
    return;
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  if (!frames->header) {
    frames->header = read_array("header", 1, &frames->length);
    frames->file = open(frames->name, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    require(frames->file >= 0, frames->name);
  }
  const size_t size = n * sizeof(scalar);
  write_at(frames, u, count * size, frames->length + frames->count * size);
  frames->count += count;
  write_header(frames);
  sigprocmask(SIG_SETMASK, &before, NULL);
}

static void close_frames(frame_file *frames) {
  require(!frames->header || close(frames->file) == 0, frames->name);
  free(frames->header);
}
