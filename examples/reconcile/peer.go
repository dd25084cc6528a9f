package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"
)

var (
	errProtocol = errors.New("the peer broke the protocol or a limit")
	errHungUp   = errors.New("the connection ended early")
	errSlow     = errors.New("the peer is too slow (see -timeout)")
)

// limits bound the memory and the time that a peer can cost.
type limits struct {
	cells     int
	lineBytes int64
	timeout   time.Duration
}

var defaultLimits = limits{cells: 1<<22 - 1, lineBytes: 1 << 29, timeout: 20 * time.Second}

// patience is how many timeouts a whole exchange may take, so that a peer
// cannot keep it open by trickling bytes.
const patience = 30

// A meteredConn counts its bytes, and gives each call a deadline.
type meteredConn struct {
	net.Conn
	timeout time.Duration
	end     time.Time
	bytes   int64
}

func (c *meteredConn) Read(p []byte) (int, error)  { return c.transfer(c.Conn.Read, p) }
func (c *meteredConn) Write(p []byte) (int, error) { return c.transfer(c.Conn.Write, p) }

func (c *meteredConn) transfer(call func([]byte) (int, error), p []byte) (n int, err error) {
	if err = c.SetDeadline(time.Now().Add(min(c.timeout, time.Until(c.end)))); err == nil {
		n, err = call(p)
		c.bytes += int64(n)
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return n, errSlow
	case errors.Is(err, io.EOF):
		return n, errHungUp
	case err != nil:
		return n, fmt.Errorf("%w: %w", errHungUp, err)
	}
	return n, nil
}

// A peer frames numbers and blobs. Writes are buffered, and the next read sends
// them and reports their error.
type peer struct {
	conn *meteredConn
	in   *bufio.Reader
	out  *bufio.Writer
	err  error // of the latest write; a bufio.Writer repeats its first
}

func newPeer(conn net.Conn, timeout time.Duration) *peer {
	c := &meteredConn{Conn: conn, timeout: timeout, end: time.Now().Add(patience * timeout)}
	return &peer{conn: c, in: bufio.NewReader(c), out: bufio.NewWriter(c)}
}

// close has nothing to report: all that matters has been flushed by then.
func (p *peer) close() { _ = p.conn.Close() }

func (p *peer) write(data []byte) { _, p.err = p.out.Write(data) }
func (p *peer) writeNumber(n int) { p.write(binary.AppendUvarint(nil, uint64(n))) }
func (p *peer) flush() error      { return p.out.Flush() }

func (p *peer) writeBlob(data []byte) {
	p.writeNumber(len(data))
	p.write(data)
}

func (p *peer) read(data []byte) error {
	if err := p.flush(); err != nil {
		return err
	}
	_, err := io.ReadFull(p.in, data)
	return err
}

// above is the complaint about a number that passes its limit.
func above[N int | int64](what string, limit N) string {
	return fmt.Sprintf("%s is above %d", what, limit)
}

// readNumber fails with the complaint if the number is above limit.
func (p *peer) readNumber(limit int, complaint string) (int, error) {
	if err := p.flush(); err != nil {
		return 0, err
	}
	n, err := binary.ReadUvarint(p.in)
	if errors.Is(err, errHungUp) || errors.Is(err, errSlow) {
		return 0, err
	}
	if err != nil || n > uint64(limit) {
		return 0, fmt.Errorf("%w: %s", errProtocol, complaint)
	}
	return int(n), nil
}

// readBlob allocates ahead only a little, and after that for bytes that have arrived.
func (p *peer) readBlob(limit int, complaint string) ([]byte, error) {
	size, err := p.readNumber(limit, complaint)
	if err != nil {
		return nil, err
	}
	var pieces [][]byte
	for size > 0 {
		piece := make([]byte, min(size, 1<<16))
		if err := p.read(piece); err != nil {
			return nil, err
		}
		pieces, size = append(pieces, piece), size-len(piece)
	}
	return bytes.Join(pieces, nil), nil
}
