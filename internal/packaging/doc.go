// Package packaging holds the scripts and files behind make install, make package and make bundle, and their tests.
// docs/install.md describes what they make.
package packaging
