package main

import (
	"fmt"
	"net"
	"strings"
)

// isPrism reports whether a value of --runner selects Prism, the default.
func isPrism(runner string) bool {
	return runner == "" || strings.HasPrefix(strings.ToLower(runner), "prism")
}

// checkIsolated returns an error unless nothing but loopback is up. Prism's job
// server listens on every interface and takes jobs from whoever reaches it.
func checkIsolated(list func() ([]net.Interface, error)) error {
	interfaces, err := list()
	if err != nil {
		return fmt.Errorf("cannot tell where Prism would listen: %w", err)
	}
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 {
			return fmt.Errorf("network interface %s is up, and Prism would listen on it: run this through isolated.sh", i.Name)
		}
	}
	return nil
}
