//go:build 386 || arm || mips || mipsle

package main

import (
	"errors"
	"io"
)

func printAdapters(io.Writer, settings) error { return errors.New("lattigo v6 needs a 64-bit machine") }
