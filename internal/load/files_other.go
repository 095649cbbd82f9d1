//go:build !unix

package load

func checkFiles(int) error { return nil }
