package chart_test

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/winnow/winnow/tools/plots/internal/chart"
)

func ExampleChart_Save() {
	squares := chart.Series{Name: "squares", Style: chart.LinePoints}
	for x := range 10 {
		squares.Add(float64(x), float64(x*x))
	}
	folder, err := os.MkdirTemp("", "chart")
	if err != nil {
		log.Fatal(err)
	}
	path := filepath.Join(folder, "squares.svg")
	saveErr := chart.Chart{Y: chart.Axis{Log: true}, Series: []chart.Series{squares}}.Save(path)
	svg, readErr := os.ReadFile(path)
	fmt.Println(bytes.Contains(svg, []byte(">squares<")), saveErr, readErr, os.RemoveAll(folder))
	// Output: true <nil> <nil> <nil>
}
