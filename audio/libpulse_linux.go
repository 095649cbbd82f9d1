package audio

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>

// From libpulse's def.h. The states after ready are failed and terminated.
enum { no_autospawn = 1, ready = 4 };

static int pulse_refuses(void) {
	void *library = dlopen("libpulse.so.0", RTLD_NOW | RTLD_NODELETE);
	if (!library) return 0;
	void *(*new_loop)(void) = dlsym(library, "pa_mainloop_new");
	void *(*api_of)(void *) = dlsym(library, "pa_mainloop_get_api");
	int (*iterate)(void *, int, int *) = dlsym(library, "pa_mainloop_iterate");
	void (*free_loop)(void *) = dlsym(library, "pa_mainloop_free");
	void *(*new_context)(void *, const char *) = dlsym(library, "pa_context_new");
	int (*dial)(void *, const char *, int, const void *) = dlsym(library, "pa_context_connect");
	int (*state_of)(void *) = dlsym(library, "pa_context_get_state");
	void (*hang_up)(void *) = dlsym(library, "pa_context_disconnect");
	void (*free_context)(void *) = dlsym(library, "pa_context_unref");

	void *loop = new_loop(), *context = loop ? new_context(api_of(loop), "Muster") : 0;
	int refused = 1;
	if (context) {
		if (dial(context, 0, no_autospawn, 0) >= 0) {
			while (state_of(context) < ready && iterate(loop, 1, 0) >= 0) {}
			refused = state_of(context) != ready;
		}
		hang_up(context);
		free_context(context);
	}
	if (loop) free_loop(loop);
	dlclose(library);
	return refused;
}
*/
import "C"

// pulseRefuses tries PulseAudio before miniaudio does, which leaks a descriptor and a memory pool each time that it
// cannot connect.
func pulseRefuses() bool { return C.pulse_refuses() != 0 }
