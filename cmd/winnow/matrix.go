package main

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/winnow/winnow/guaranteed"
)

var matrixCommand = command{
	name:    "matrix",
	summary: "print a mapping of elements to cells on which listing cannot fail",
	usage:   "--universe N --list D [--construction NAME] [--weight K]",
	about: fmt.Sprintf(`Prints one line for each of N elements: its cells, counted from 0, with spaces
between. A table on these cells lists every set of at most D elements.

N is below 2^64, D is at most %d, and a matrix has at most %d cells. A
construction or a weight may serve less, and then the error says so.`, guaranteed.MaxList, guaranteed.MaxRows),
	example: "winnow matrix --universe 25 --list 3",
	define: func(f *flagSet) action {
		var params guaranteed.Params
		numberFlag(f, &params.Universe, "--universe N", "the number of elements", 1, math.MaxUint64)
		numberFlag(f, &params.List, "--list D", "the size of the largest set that must list", 1, guaranteed.MaxList)
		choiceFlag(f, &params.Construction, "--construction NAME", "by default the one with the fewest cells, of", guaranteed.Constructions())
		numberFlag(f, &params.Weight, "--weight K", "the exact number of cells for each element (default 0: any)", 0, guaranteed.MaxRows)
		f.require("universe", "list")
		return func(ctx context.Context, e *env, _ []string) error { return printMatrix(ctx, e, params) }
	},
}

func printMatrix(ctx context.Context, e *env, params guaranteed.Params) error {
	matrix, err := guaranteed.NewMatrix(params)
	if err != nil {
		return badFlags(err)
	}
	// A bar would garble lines that reach the screen, directly or through a pipe.
	progress := func(float64) {}
	if regularFile(e.stdout) != nil {
		progress = e.bar.start("writing")
	}
	out := bufio.NewWriterSize(e.results(), 1<<16)
	var cells []int
	var line []byte
	for element := range matrix.Universe() {
		if element%1024 == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			progress(float64(element) / float64(matrix.Universe()))
		}
		cells, line = matrix.AppendColumn(cells[:0], element), line[:0]
		for _, cell := range cells {
			line = append(strconv.AppendInt(line, int64(cell), 10), ' ')
		}
		line[len(line)-1] = '\n' // no column is empty
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	e.summarize("%s, by construction %s", count(matrix.Rows(), "cell", "cells"), matrix.Construction())
	return nil
}
