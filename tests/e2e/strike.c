/* Lets a test strike at an exact step of a run: cc -shared -fPIC strike.c -o strike.so, then LD_PRELOAD.
   STRIKE_CALL is write, fsync, rename or remove, and STRIKE_FILE a pattern for the file's path. The first
   process to make such a call puts its pid in the new file STRIKE_MARK and stops itself, before the call or
   halfway through a write. With STRIKE_FULL, every such call fails as on a full disk instead. With
   STRIKE_SLOW, its thread takes so many seconds over it. With STRIKE_WORKER, only forked processes are struck. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pid_t first_process;

__attribute__((constructor)) static void note_first_process(void) { first_process = getpid(); }

static int is_aimed_at(const char *call, const char *path) {
  if (getenv("STRIKE_WORKER") && getpid() == first_process) return 0;
  return strcmp(call, getenv("STRIKE_CALL")) == 0 && fnmatch(getenv("STRIKE_FILE"), path, 0) == 0;
}

static int is_aimed_at_open_file(const char *call, int fd) {
  char link[64], path[PATH_MAX] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
  return readlink(link, path, sizeof path - 1) > 0 && is_aimed_at(call, path);
}

/* Returns whether the call should fail. */
static int strike(void) {
  if (getenv("STRIKE_FULL")) return errno = ENOSPC;
  if (getenv("STRIKE_SLOW")) return sleep(atoi(getenv("STRIKE_SLOW"))), 0;
  int mark = open(getenv("STRIKE_MARK"), O_WRONLY | O_CREAT | O_EXCL, 0666);
  if (mark < 0) return 0;
  dprintf(mark, "%d\n", getpid());
  close(mark);
  raise(SIGSTOP);
  return 0;
}

ssize_t write(int fd, const void *bytes, size_t count) {
  ssize_t (*real)(int, const void *, size_t) = dlsym(RTLD_NEXT, "write");
  if (!is_aimed_at_open_file("write", fd)) return real(fd, bytes, count);
  ssize_t written = real(fd, bytes, (count + 1) / 2);
  return strike() ? -1 : written;
}

int fsync(int fd) {
  if (is_aimed_at_open_file("fsync", fd) && strike()) return -1;
  return ((int (*)(int))dlsym(RTLD_NEXT, "fsync"))(fd);
}

int rename(const char *from, const char *to) {
  if (is_aimed_at("rename", to) && strike()) return -1;
  return ((int (*)(const char *, const char *))dlsym(RTLD_NEXT, "rename"))(from, to);
}

int remove(const char *path) {
  if (is_aimed_at("remove", path) && strike()) return -1;
  return ((int (*)(const char *))dlsym(RTLD_NEXT, "remove"))(path);
}
