package bfv

import (
	"context"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
)

// A Server compresses one client's ciphertexts, as an he.Server. It holds no
// secret and is safe for concurrent use.
type Server struct {
	scheme *Scheme
	inner  *rns.Server
}

// NewServer returns the server for the client that made keys.
func NewServer(scheme *Scheme, keys *EvaluationKeys) (*Server, error) {
	inner, err := rns.NewServer(scheme.core(), keys.core())
	if err != nil {
		return nil, err
	}
	return &Server{scheme, inner}, nil
}

// core is nil, which package rns refuses, if s is nil or zero.
func (s *Server) core() *rns.Server {
	if s == nil {
		return nil
	}
	return s.inner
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
	info := s.core().Info()
	if info.Copier != nil {
		info.Copier = copier{}
	}
	return info
}

// Schedule implements he.Scheme.
func (s *Server) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	return s.core().Schedule(sketch)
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
func (s *Server) KeyID() he.KeyID { return s.core().KeyID() }

// Check implements he.Server.
func (s *Server) Check(sketch *he.Sketch, ct *rlwe.Ciphertext) error {
	residues, err := s.Scheme().shared().Input(ciphertextOf(ct))
	if err != nil {
		return err
	}
	return s.core().Check(sketch, residues)
}

// Evaluate implements he.Server.
func (s *Server) Evaluate(ctx context.Context, sketch *he.Sketch, blocks []he.Block[*rlwe.Ciphertext], run he.Run) ([]byte, error) {
	inputs := make([]he.Block[*rns.Ciphertext], len(blocks))
	for i, b := range blocks {
		residues, err := s.Scheme().shared().Input(ciphertextOf(b.Ciphertext))
		if err != nil {
			return nil, err
		}
		inputs[i] = he.Block[*rns.Ciphertext]{Position: b.Position, Ciphertext: residues}
	}
	return s.core().Evaluate(ctx, sketch, inputs, run)
}
