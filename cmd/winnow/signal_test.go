//go:build unix

package main

import (
	"io"
	"maps"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"testing"
)

func TestClosedTerminalLeavesNoFile(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("runs under nohup")
	}
	s := newShell(t)
	s.prepare("ed25519", 4, "1,1\n")
	before := s.snapshot()
	stalled, writer := io.Pipe()
	defer func() { s.check(writer.Close()) }()
	hangUp := func() {
		if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
			t.Error(err)
		}
	}
	args := strings.Fields("encrypt --key k/public.key --length 4 --out new.enc -")
	if code := run(args, interruptingReader{stalled, hangUp}, io.Discard, io.Discard); code != exitInterrupted || !maps.Equal(before, s.snapshot()) {
		t.Errorf("exit %d, and %d files for %d", code, len(s.snapshot()), len(before))
	}
}
