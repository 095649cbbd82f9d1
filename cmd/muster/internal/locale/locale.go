// Package locale keeps Fyne from logging an error under C.UTF-8, the usual locale of containers and minimal systems.
//
// Fyne reads the locale while its own packages are initialised, which is before main. Go initialises packages in the
// order of their paths as their imports allow, so this one runs ahead of text/template, which Fyne's has to wait for.
// It must import nothing that text/template does not.
package locale

import (
	"os"
	"strings"
)

func init() {
	if os.Getenv("LANGUAGE") != "" {
		return
	}
	for _, name := range []string{"LC_ALL", "LC_MESSAGES", "LANG"} {
		if value := os.Getenv(name); value != "" {
			if strings.HasPrefix(value, "C.") {
				_ = os.Setenv("LANGUAGE", "en") // at worst, Fyne logs its error
			}
			return
		}
	}
}
