package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// checkDisplay says why no window can be opened, where Fyne would panic. It must run on the main goroutine.
func checkDisplay() error {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return nil
	}
	x11, wayland := os.Getenv("DISPLAY"), os.Getenv("WAYLAND_DISPLAY")
	switch {
	case x11 == "" && wayland == "":
		return errors.New("neither DISPLAY nor WAYLAND_DISPLAY is set")
	case toolkitStarts():
		return nil
	case x11 == "":
		return errors.New("DISPLAY is not set, and on Wayland the console needs XWayland")
	default:
		return fmt.Errorf("no X server accepts a connection at DISPLAY=%s", x11)
	}
}

// toolkitStarts asks the library that will open the window, so the two cannot disagree. GLFW's binding only logs a
// failure to reach the display, and panics at the next call. Fyne's own Init then finds the work done.
func toolkitStarts() (started bool) {
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard)
	defer func() { started = recover() == nil && started }()
	if glfw.Init() != nil {
		return false
	}
	glfw.GetTime()
	return true
}

// dropUnusedBuffers asks for windows with no depth or stencil buffer. Fyne uses neither, but clears one for every frame.
// GLFW must have been started, as it is once there is a window.
func dropUnusedBuffers() {
	glfw.WindowHint(glfw.DepthBits, 0)
	glfw.WindowHint(glfw.StencilBits, 0)
}

// nameWindowClass gives windows the desktop entry's StartupWMClass, by which a dock finds their icon. It would be their title.
func nameWindowClass() {
	glfw.WindowHintString(glfw.X11ClassName, "Muster")
	glfw.WindowHintString(glfw.X11InstanceName, "muster")
}
