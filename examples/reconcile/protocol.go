package main

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"hash"
	"net"
	"slices"

	"github.com/winnow/winnow/internal/cli/textfile"
	"github.com/winnow/winnow/stacked"
)

// A stream's keys have one length and lines do not, so the sides reconcile
// hashes of their lines, and then the client fetches the lines that it lacks.
//
//	client: the stream's parameters, with a fresh seed
//	client: a number n > 0           server: the next n cells      (repeated)
//	client: 0, a number m, m hashes  server: those m lines
//
// Numbers are varints, and the parameters and each line follow their length.

// An id is a line's hash, keyed by the seed so that nobody can plan a collision.
type id [16]byte

const maxParamsSize = 128

type outcome struct {
	onlyOurs, onlyTheirs [][]byte // sorted
	bytes                int64    // in both directions
}

// A lineSet is one side's lines, by id and as a stream of ids.
type lineSet struct {
	stream *stacked.Stream
	lines  map[id][]byte
	mac    hash.Hash
}

func newLineSet(lines [][]byte, seed [32]byte, compact bool) (*lineSet, error) {
	stream, err := stacked.NewStream(stacked.StreamParams{KeySize: len(id{}), Seed: seed, Compact: compact})
	if err != nil {
		return nil, err
	}
	seed = stream.Params().Seed
	s := &lineSet{stream, make(map[id][]byte, len(lines)), hmac.New(sha256.New, seed[:])}
	for _, line := range lines {
		if key := s.id(line); s.lines[key] == nil && len(bytes.TrimSpace(line)) > 0 {
			s.lines[key] = line
			if err := stream.Insert(key[:]); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

func (s *lineSet) id(line []byte) id {
	s.mac.Reset()
	s.mac.Write(line)
	return id(s.mac.Sum(nil))
}

// compare is the client's side. It closes conn.
func compare(conn net.Conn, lines [][]byte, l limits) (outcome, error) {
	p := newPeer(conn, l.timeout)
	defer p.close()
	set, err := newLineSet(lines, [32]byte{}, true)
	if err != nil {
		return outcome{}, err
	}
	params, err := set.stream.Params().MarshalBinary()
	if err != nil {
		return outcome{}, err
	}
	p.writeBlob(params)
	entries, err := decode(p, set.stream, l.cells)
	if err != nil {
		return outcome{}, err
	}
	var result outcome
	var wanted []id
	for _, e := range entries {
		switch line, ours := set.lines[id(e.Key)]; {
		case ours != (e.Sign < 0):
			return outcome{}, fmt.Errorf("%w: its cells describe no set", errProtocol)
		case ours:
			result.onlyOurs = append(result.onlyOurs, line)
		default:
			wanted = append(wanted, id(e.Key))
		}
	}
	if result.onlyTheirs, err = fetch(p, set, wanted, l.lineBytes); err != nil {
		return outcome{}, err
	}
	slices.SortFunc(result.onlyOurs, bytes.Compare)
	slices.SortFunc(result.onlyTheirs, bytes.Compare)
	result.bytes = p.conn.bytes
	return result, nil
}

func decode(p *peer, local *stacked.Stream, maxCells int) ([]stacked.Entry, error) {
	decoder, err := stacked.NewDecoder(local, local.Params())
	if err != nil {
		return nil, err
	}
	cell, done := make([]byte, local.CellSize()), false
	for taken := 0; !done; {
		// Growing by a sixteenth wastes 3% of the cells, in few round trips.
		batch := min(1+taken/16, maxCells-taken)
		if batch == 0 {
			return nil, fmt.Errorf("the difference is not complete after %d cells; raise -max-cells", taken)
		}
		p.writeNumber(batch)
		for range batch {
			if err := p.read(cell); err != nil {
				return nil, err
			}
			if done, err = decoder.Add(cell); err != nil {
				return nil, err
			}
		}
		taken += batch
	}
	return decoder.ListEntries()
}

func fetch(p *peer, set *lineSet, wanted []id, maxBytes int64) (lines [][]byte, err error) {
	p.writeNumber(0)
	p.writeNumber(len(wanted))
	for _, key := range wanted {
		p.write(key[:])
	}
	room, tooMuch, tooLong := maxBytes, above("the size of its lines", maxBytes)+" bytes; raise -max-bytes", above("a line's length", textfile.MaxLine)
	for _, key := range wanted {
		complaint := tooMuch
		if room > textfile.MaxLine {
			complaint = tooLong
		}
		line, err := p.readBlob(int(min(room, textfile.MaxLine)), complaint)
		if err != nil {
			return nil, err
		}
		if set.id(line) != key || bytes.ContainsRune(line, '\n') {
			return nil, fmt.Errorf("%w: it sent something other than the line asked for", errProtocol)
		}
		lines, room = append(lines, line), room-int64(len(line))
	}
	return lines, p.flush()
}

// serve is the server's side. It closes conn.
func serve(conn net.Conn, lines [][]byte, l limits) (outcome, error) {
	p := newPeer(conn, l.timeout)
	defer p.close()
	encoded, err := p.readBlob(maxParamsSize, above("the parameters' length", maxParamsSize))
	if err != nil {
		return outcome{}, err
	}
	var params stacked.StreamParams
	if err := params.UnmarshalBinary(encoded); err != nil {
		return outcome{}, fmt.Errorf("%w: %w", errProtocol, err)
	}
	// Only the seed and the format are the peer's to choose.
	set, err := newLineSet(lines, params.Seed, params.Compact)
	if err != nil {
		return outcome{}, err
	}
	if params != set.stream.Params() {
		return outcome{}, fmt.Errorf("%w: it asked for another kind of stream", errProtocol)
	}
	if err := sendCells(p, set.stream, l.cells); err != nil {
		return outcome{}, err
	}
	if err := sendLines(p, set); err != nil {
		return outcome{}, err
	}
	return outcome{bytes: p.conn.bytes}, nil
}

func sendCells(p *peer, stream *stacked.Stream, maxCells int) error {
	var cell []byte
	for sent := 0; ; {
		batch, err := p.readNumber(maxCells-sent, above("the number of cells asked for", maxCells)+"; raise -max-cells")
		if err != nil || batch == 0 {
			return err
		}
		for end := sent + batch; sent < end && p.err == nil; sent++ {
			if cell, err = stream.AppendCell(cell[:0], sent); err != nil {
				return err
			}
			p.write(cell)
		}
	}
}

// sendLines reads the whole request before it answers, or both sides could
// block on writing.
func sendLines(p *peer, set *lineSet) error {
	count, err := p.readNumber(len(set.lines), above("the number of lines asked for", len(set.lines)))
	if err != nil {
		return err
	}
	wanted := make([][]byte, count)
	for i := range wanted {
		var key id
		if err := p.read(key[:]); err != nil {
			return err
		}
		if wanted[i] = set.lines[key]; wanted[i] == nil {
			return fmt.Errorf("%w: it asked for a line twice, or for one that is not here", errProtocol)
		}
		delete(set.lines, key)
	}
	for _, line := range wanted {
		p.writeBlob(line)
	}
	return p.flush()
}
