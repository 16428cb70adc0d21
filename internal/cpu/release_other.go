//go:build !darwin

package cpu

func kernelRelease() string { return "" }
