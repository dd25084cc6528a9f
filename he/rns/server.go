package rns

import (
	"context"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
)

// A Server compresses one client's ciphertexts, as an he.Server. It holds no
// secret and is safe for concurrent use.
type Server struct {
	scheme *Scheme
	keys   *lattice.Keys
}

// NewServer returns the server for the client that made keys.
func NewServer(scheme *Scheme, keys *EvaluationKeys) (*Server, error) {
	if err := keys.fit(scheme); err != nil {
		return nil, err
	}
	opened, err := scheme.engine.OpenKeys(keys.keys, keys.version)
	if err != nil {
		return nil, err
	}
	return &Server{scheme, opened}, nil
}

func (s *Server) valid() error {
	if s == nil || s.keys == nil {
		return fmt.Errorf("%w: no server: make one with NewServer", he.ErrParams)
	}
	return nil
}

// Scheme returns the scheme that it was made for.
func (s *Server) Scheme() *Scheme {
	if s == nil {
		return nil
	}
	return s.scheme
}

// Info implements he.Scheme.
func (s *Server) Info() he.Info {
	info := s.Scheme().Info()
	if s.valid() == nil {
		info.Copier = copier{}
	}
	return info
}

// Schedule implements he.Scheme. Its Bytes are those that the server's keys give.
func (s *Server) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	if err := s.valid(); err != nil {
		return he.Schedule{}, err
	}
	return s.scheme.schedule(sketch, s.keys)
}

// Merge implements he.Scheme.
func (s *Server) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	return s.Scheme().Merge(sketch, partials)
}

// Finish implements he.Scheme.
func (s *Server) Finish(sketch *he.Sketch, partial []byte) ([]byte, error) {
	return s.Scheme().Finish(sketch, partial)
}

// Prepare implements he.Preparer.
func (s *Server) Prepare(ctx context.Context, sketch *he.Sketch, part int, run he.Run) (he.Table, error) {
	return s.Scheme().Prepare(ctx, sketch, part, run)
}

// KeyID implements he.Server.
func (s *Server) KeyID() he.KeyID {
	if s.valid() != nil {
		return he.KeyID{}
	}
	return s.keys.ID
}

// Check implements he.Server.
func (s *Server) Check(sketch *he.Sketch, ct *Ciphertext) error {
	if err := s.valid(); err != nil {
		return err
	}
	if err := s.scheme.checkInput(ct); err != nil {
		return err
	}
	return s.scheme.engine.Check(sketch, s.keys, len(ct.C0)-1)
}

// Evaluate implements he.Server.
func (s *Server) Evaluate(ctx context.Context, sketch *he.Sketch, blocks []he.Block[*Ciphertext], run he.Run) ([]byte, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	if ctx == nil || run.Progress == nil || len(blocks) == 0 {
		return nil, fmt.Errorf("%w: Evaluate needs a context, a Progress and a block", he.ErrParams)
	}
	residues := make([]he.Block[lattice.Ciphertext], len(blocks))
	for i, b := range blocks {
		if err := s.scheme.checkShape(b.Ciphertext); err != nil {
			return nil, err
		}
		residues[i] = he.Block[lattice.Ciphertext]{Position: b.Position, Ciphertext: b.Ciphertext.forEngine()}
	}
	return s.scheme.engine.Evaluate(ctx, sketch, s.keys, residues, run)
}
