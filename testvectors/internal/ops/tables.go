package ops

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/stacked"
)

// The operations on matrices, tables and streams.
var (
	MatrixColumns    = define("matrix.columns", matrixColumns)
	GuaranteedUpdate = define("guaranteed.update", guaranteedUpdate)
	GuaranteedList   = define("guaranteed.list", guaranteedList)
	StackedBuild     = define("stacked.build", stackedBuild)
	StackedHash      = define("stacked.hash", stackedHash)
	StackedList      = define("stacked.list", stackedList)
	StreamCells      = define("stream.cells", streamCells)
	StreamRead       = define("stream.read", streamRead)
	StreamDecode     = define("stream.decode", streamDecode)
)

// Their inputs and outputs.
type (
	// Matrix is the input of matrix.columns.
	Matrix struct {
		Matrix   Hex          `json:"matrix"`
		Elements List[uint64] `json:"elements"`
	}
	// Columns is its output.
	Columns struct {
		Universe uint64      `json:"universe"`
		List     int         `json:"list"`
		Rows     int         `json:"rows"`
		Weight   int         `json:"weight"`
		Columns  List[[]int] `json:"columns"`
	}
	// Table is a stored table.
	Table struct {
		Table Hex `json:"table"`
	}
	// Update is the input of guaranteed.update.
	Update struct {
		Table  Hex      `json:"table"`
		Insert []uint64 `json:"insert,omitempty"`
		Delete []uint64 `json:"delete,omitempty"`
	}
	// Elements is the output of guaranteed.list.
	Elements struct {
		Elements List[uint64] `json:"elements"`
	}
	// An Item is an entry of a stacked table or a stream.
	Item struct {
		Key   Hex `json:"key"`
		Value Hex `json:"value,omitempty"`
		Sign  int `json:"sign,omitempty"`
	}
	// Items is the output of stacked.list.
	Items struct {
		Items List[Item] `json:"items"`
	}
	// Build is the input of stacked.build and stacked.hash.
	Build struct {
		Hashing     stacked.Hashing `json:"hashing"`
		Capacity    int             `json:"capacity"`
		FailureBits int             `json:"failure_bits"`
		KeySize     int             `json:"key_size"`
		ValueSize   int             `json:"value_size"`
		Seed        Seed            `json:"seed"`
		Layout      []int           `json:"layout,omitempty"`
		Insert      []Item          `json:"insert,omitempty"`
		Delete      []Item          `json:"delete,omitempty"`
	}
	// Hash is the output of stacked.hash.
	Hash struct {
		SHA256 Hex `json:"sha256"`
	}
	// StreamKeys is the input of stream.cells.
	StreamKeys struct {
		Config Hex   `json:"config"`
		Insert []Hex `json:"insert,omitempty"`
		Delete []Hex `json:"delete,omitempty"`
		Count  int   `json:"count"`
	}
	// Stream is the input of stream.read.
	Stream struct {
		Stream Hex `json:"stream"`
		Count  int `json:"count"`
	}
	// Cells is the output of both.
	Cells struct {
		Cells List[Hex] `json:"cells"`
	}
	// Reconciliation is the input of stream.decode.
	Reconciliation struct {
		Stream Hex       `json:"stream"`
		Config Hex       `json:"config"`
		Cells  List[Hex] `json:"cells"`
	}
	// Difference is its output.
	Difference struct {
		Items List[Item] `json:"items"`
		Used  int        `json:"used"`
	}
)

func matrixColumns(in Matrix) (Columns, error) {
	m, err := openExactly[guaranteed.Mapping](in.Matrix)
	if err != nil {
		return Columns{}, err
	}
	out := Columns{Universe: m.Universe(), List: m.List(), Rows: m.Rows(), Weight: m.Weight()}
	for _, element := range in.Elements {
		out.Columns = append(out.Columns, m.AppendColumn(nil, element))
	}
	return out, nil
}

// update inserts some things and deletes others.
func update[T any](inserted, deleted []T, insert, remove func(T) error) (err error) {
	for _, v := range inserted {
		err = errors.Join(err, insert(v))
	}
	for _, v := range deleted {
		err = errors.Join(err, remove(v))
	}
	return err
}

func guaranteedUpdate(in Update) (out Table, err error) {
	table, err := open[guaranteed.Table](in.Table)
	if err != nil {
		return out, err
	}
	if err := update(in.Insert, in.Delete, table.Insert, table.Delete); err != nil {
		return out, err
	}
	out.Table, err = table.MarshalBinary()
	return out, err
}

func guaranteedList(in Table) (out Elements, err error) {
	table, err := openExactly[guaranteed.Table](in.Table)
	if err == nil {
		out.Elements, err = table.List()
	}
	if errors.Is(err, guaranteed.ErrTooMany) {
		err = fmt.Errorf("%w: %w", errOverflow, err)
	}
	return out, err
}

func stackedBuild(in Build) (out Table, err error) {
	table, err := stacked.NewTable(stacked.Params{
		Hashing: in.Hashing, Capacity: in.Capacity, FailureBits: in.FailureBits,
		KeySize: in.KeySize, ValueSize: in.ValueSize, Seed: in.Seed, Layout: in.Layout,
	})
	if err != nil {
		return out, err
	}
	insert := func(item Item) error { return table.Insert(item.Key, item.Value) }
	remove := func(item Item) error { return table.Delete(item.Key, item.Value) }
	if err := update(in.Insert, in.Delete, insert, remove); err != nil {
		return out, err
	}
	out.Table, err = table.MarshalBinary()
	return out, err
}

func stackedHash(in Build) (Hash, error) {
	built, err := stackedBuild(in)
	hash := sha256.Sum256(built.Table)
	return Hash{hash[:]}, err
}

func items(entries []stacked.Entry) (all List[Item]) {
	for _, e := range entries {
		all = append(all, Item{e.Key, e.Value, e.Sign})
	}
	return all
}

func stackedList(in Table) (Items, error) {
	table, err := openExactly[stacked.Table](in.Table)
	if err != nil {
		return Items{}, err
	}
	entries, err := table.ListEntries()
	return Items{items(entries)}, err
}

// NewStream returns the stream that in describes.
func (in StreamKeys) NewStream() (*stacked.Stream, error) {
	config, err := openExactly[stacked.StreamParams](in.Config)
	if err != nil {
		return nil, err
	}
	stream, err := stacked.NewStream(*config)
	if err != nil {
		return nil, err
	}
	insert := func(key Hex) error { return stream.Insert(key) }
	remove := func(key Hex) error { return stream.Delete(key) }
	return stream, update(in.Insert, in.Delete, insert, remove)
}

func firstCells(stream *stacked.Stream, count int) (out Cells, err error) {
	for index := range count {
		cell, err := stream.AppendCell(nil, index)
		if err != nil {
			return out, err
		}
		out.Cells = append(out.Cells, cell)
	}
	return out, nil
}

func streamCells(in StreamKeys) (Cells, error) {
	stream, err := in.NewStream()
	if err != nil {
		return Cells{}, err
	}
	return firstCells(stream, in.Count)
}

func streamRead(in Stream) (Cells, error) {
	stream, err := open[stacked.Stream](in.Stream)
	if err != nil {
		return Cells{}, err
	}
	return firstCells(stream, in.Count)
}

func streamDecode(in Reconciliation) (out Difference, err error) {
	local, errLocal := open[stacked.Stream](in.Stream)
	remote, errRemote := open[stacked.StreamParams](in.Config)
	if err := errors.Join(errLocal, errRemote); err != nil {
		return out, err
	}
	decoder, err := stacked.NewDecoder(local, *remote)
	for done := false; err == nil && !done && out.Used < len(in.Cells); out.Used++ {
		done, err = decoder.Add(in.Cells[out.Used])
	}
	if err != nil {
		return out, err
	}
	entries, err := decoder.ListEntries()
	out.Items = items(entries)
	return out, err
}
