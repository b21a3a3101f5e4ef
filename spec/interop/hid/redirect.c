// Preloaded into a program, this makes the node HIDRAW_NODE a connection to the Unix socket HIDRAW_SOCKET. Each
// feature report has a connection of its own, to HIDRAW_FEATURES.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/hidraw.h>
#include <linux/ioctl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define REPORT_SIZE 64

static char is_node[65536];

static int connect_to(const char *variable) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  strncpy(address.sun_path, getenv(variable), sizeof address.sun_path - 1);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (connect(fd, (struct sockaddr *)&address, sizeof address) < 0) return close(fd), -1;
  return fd;
}

static int connect_node(int flags) {
  int fd = connect_to("HIDRAW_SOCKET");
  if (fd < 0) return fd;
  fcntl(fd, F_SETFL, flags & O_NONBLOCK);
  is_node[fd] = 1;
  return fd;
}

#define OPEN(name)                                                  \
  int name(const char *path, int flags, ...) {                      \
    const char *node = getenv("HIDRAW_NODE");                       \
    if (node && !strcmp(path, node)) return connect_node(flags);    \
    va_list rest;                                                   \
    va_start(rest, flags);                                          \
    int mode = va_arg(rest, int);                                   \
    va_end(rest);                                                   \
    return NEXT(name)(path, flags, mode);                           \
  }
OPEN(open)
OPEN(open64)

static int ours(int fd) { return fd >= 0 && fd < (int)sizeof is_node && is_node[fd]; }

// A read of the node gives one report, however many are waiting.
ssize_t read(int fd, void *buffer, size_t size) {
  static __typeof__(&read) next;
  if (!next) next = NEXT(read);
  return next(fd, buffer, ours(fd) && size > REPORT_SIZE ? REPORT_SIZE : size);
}

// Sends a whole report, or the ID of the one that is wanted. The reply is the report, or nothing if it was refused.
static int feature(void *report, size_t sent, size_t size) {
  int fd = connect_to("HIDRAW_FEATURES");
  if (fd < 0) return fd;
  send(fd, report, sent, MSG_NOSIGNAL);
  ssize_t count = recv(fd, report, size, MSG_WAITALL);
  close(fd);
  return count > 0 ? count : -1;
}

int ioctl(int fd, unsigned long request, void *argument) {
  if (!ours(fd)) return NEXT(ioctl)(fd, request, argument);
  size_t size = _IOC_SIZE(request);
  if (_IOC_NR(request) == _IOC_NR(HIDIOCSFEATURE(0))) return feature(argument, size, size);
  if (_IOC_NR(request) == _IOC_NR(HIDIOCGFEATURE(0))) return feature(argument, 1, size);
  // hidapi asks for the size of the descriptor, to see that this is a hidraw node.
  return 0;
}

int close(int fd) {
  static __typeof__(&close) next;
  if (!next) next = NEXT(close);
  if (ours(fd)) is_node[fd] = 0;
  return next(fd);
}
