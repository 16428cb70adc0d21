package cpu

import "syscall"

// kernelRelease returns "" on failure, which Choose treats as an old release.
func kernelRelease() string {
	release, _ := syscall.Sysctl("kern.osrelease")
	return release
}
