package audio

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>

typedef void (*alsa_handler)(const char *, int, const char *, int, const char *, ...);

static void ignore(const char *file, int line, const char *function, int err, const char *format, ...) {}

// The library stays loaded, so the handler is still set when miniaudio loads it in turn.
static void quiet_alsa(void) {
	void *library = dlopen("libasound.so.2", RTLD_NOW);
	int (*set)(alsa_handler) = library ? dlsym(library, "snd_lib_error_set_handler") : 0;
	if (set) set(ignore);
}
*/
import "C"

import "sync"

// quietALSA stops libasound from printing dozens of lines about a missing card; Status says it.
var quietALSA = sync.OnceFunc(func() { C.quiet_alsa() })
