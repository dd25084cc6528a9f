package main

import (
	"encoding/hex"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// A flagSet is a flag.FlagSet whose flags may follow file names, may be
// required, and are shown with two dashes in the order of their definition.
type flagSet struct {
	set      *flag.FlagSet
	help     [][2]string
	required []string
	given    map[string]bool
}

func newFlagSet() *flagSet {
	set := flag.NewFlagSet("", flag.ContinueOnError)
	set.SetOutput(io.Discard)
	return &flagSet{set: set, given: map[string]bool{}}
}

// value defines a flag from its spelling in the help, such as "--out FILE".
func (f *flagSet) value(spelling, help string, parse func(string) error) {
	name, _, _ := strings.Cut(spelling[len("--"):], " ")
	f.help = append(f.help, [2]string{spelling, help})
	f.set.Func(name, help, func(text string) error {
		f.given[name] = true
		return parse(text)
	})
}

func (f *flagSet) require(names ...string) { f.required = append(f.required, names...) }

func (f *flagSet) boolean(target *bool, spelling, help string) {
	f.help = append(f.help, [2]string{spelling, help})
	f.set.BoolVar(target, spelling[len("--"):], false, help)
}

func (f *flagSet) path(target *string, spelling, help string) {
	f.value(spelling, help, func(text string) error {
		// "--out --json" lacks a value, and should not make a file of that name.
		if *target = text; text == "" || strings.HasPrefix(text, "--") {
			return errors.New("want a path")
		}
		return nil
	})
}

func numberFlag[T int | uint64](f *flagSet, target *T, spelling, help string, low, high T) {
	f.value(spelling, help, func(text string) error {
		number, err := strconv.ParseUint(text, 10, 64)
		if err != nil || number < uint64(low) || number > uint64(high) {
			return fmt.Errorf("want a whole number from %d to %d", low, high)
		}
		*target = T(number)
		return nil
	})
}

func choiceFlag[T ~string](f *flagSet, target *T, spelling, help string, choices []T) {
	var names []string
	for _, choice := range choices {
		names = append(names, string(choice))
	}
	list := strings.Join(names, ", ")
	f.value(spelling, help+": "+list, func(text string) error {
		if *target = T(strings.ToLower(text)); !slices.Contains(choices, *target) {
			return errors.New("want one of " + list)
		}
		return nil
	})
}

func parseSeed(text string) (*[32]byte, error) {
	seed, err := hex.DecodeString(text)
	if err != nil || len(seed) != 32 {
		return nil, errors.New("want 64 hex digits")
	}
	return (*[32]byte)(seed), nil
}

// twoDashes respells the flags in package flag's errors.
var twoDashes = strings.NewReplacer("flag provided but not defined: -", "there is no flag --", "argument: -", "argument: --", "for flag -", "for --", "for -", "for --")

// parse returns the arguments that are not flags.
func (f *flagSet) parse(args []string) (operands []string, err error) {
	for len(args) > 0 {
		if err := f.set.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, usageError{rewordedError{err, twoDashes}}
		}
		rest := f.set.Args()
		if taken := len(args) - len(rest); len(rest) == 0 || taken > 0 && args[taken-1] == "--" {
			operands = append(operands, rest...)
			break
		}
		operands, args = append(operands, rest[0]), rest[1:]
	}
	for _, name := range f.required {
		if !f.given[name] {
			return nil, usagef("--%s is required", name)
		}
	}
	return operands, nil
}

func (f *flagSet) print(w io.Writer) {
	widest := 0
	for _, entry := range f.help {
		widest = max(widest, len(entry[0]))
	}
	for _, entry := range f.help {
		printWrapped(w, fmt.Sprintf("  %-*s  ", widest, entry[0]), strings.Fields(entry[1]))
	}
}

// helpWidth is the most columns of a line of help.
const helpWidth = 80

// printWrapped prints words after head, and further lines indented as far.
func printWrapped(w io.Writer, head string, words []string) {
	line := head
	for _, word := range words {
		if len(line)+len(word) > helpWidth {
			fmt.Fprintln(w, strings.TrimRight(line, " "))
			line = strings.Repeat(" ", len(head))
		}
		line += word + " "
	}
	fmt.Fprintln(w, strings.TrimRight(line, " "))
}
