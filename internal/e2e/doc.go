// Package e2e tests clients against the server, over real sockets.
package e2e
