package ifmatest

import (
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type vector = [8]uint64

const low52 = 1<<52 - 1

// lanewise gives each lane's result of "OP y, x, dst", which Intel's manual
// writes as "OP dst, x, y".
var lanewise = map[string]func(dst, x, y uint64) uint64{
	"VPADDQ":      func(_, x, y uint64) uint64 { return x + y },
	"VPSUBQ":      func(_, x, y uint64) uint64 { return x - y },
	"VPANDQ":      func(_, x, y uint64) uint64 { return x & y },
	"VXORPD":      func(_, x, y uint64) uint64 { return x ^ y },
	"VPSLLQ":      func(_, x, y uint64) uint64 { return x << y },
	"VPSRLQ":      func(_, x, y uint64) uint64 { return x >> y },
	"VPMADD52LUQ": func(dst, x, y uint64) uint64 { return dst + (x&low52)*(y&low52)&low52 },
	"VPMADD52HUQ": func(dst, x, y uint64) uint64 {
		high, low := bits.Mul64(x&low52, y&low52)
		return dst + (high<<12 | low>>52)
	},
	// Only the kernels that calibrate the interpreter have these.
	"VPMINUQ":  func(_, x, y uint64) uint64 { return min(x, y) },
	"VPMULLQ":  func(_, x, y uint64) uint64 { return x * y },
	"VPMULUDQ": func(_, x, y uint64) uint64 { return uint64(uint32(x)) * uint64(uint32(y)) },
}

// shapes are the operands that each other instruction may have: a general
// register, an immediate, an argument, memory, or an X or Z register. There are
// no masks, and no move that needs alignment.
var shapes = map[string][]string{
	"MOVQ": {"ar", "ir"}, "ADDQ": {"ir"}, "SUBQ": {"ir"}, "JG": {"l"}, "RET": {""}, "VZEROUPPER": {""},
	"VMOVQ": {"rX"}, "VPBROADCASTQ": {"XZ", "aZ"}, "VMOVDQU64": {"mZ", "Zm"},
	"VPSLLQ": {"iZZ"}, "VPSRLQ": {"iZZ"},
}

// general leaves out the registers that Go reserves.
var general = strings.Fields("AX CX DX BX SI DI R8 R9 R10 R11 R12 R13")

type operand struct {
	kind     byte // a letter of shapes, or l for a label
	register int
	index    int    // of memory: a register that counts words, or −1
	value    uint64 // an immediate, or an offset
	label    string
}

var (
	argumentPattern = regexp.MustCompile(`^\w+\+(\d+)\(FP\)$`)
	memoryPattern   = regexp.MustCompile(`^(\d*)\((\w+)\)(?:\((\w+)\*8\))?$`)
	vectorPattern   = regexp.MustCompile(`^[XZ]([12]?\d|3[01])$`)
)

func parseOperand(text string) operand {
	number := func(digits string) uint64 {
		value, _ := strconv.ParseUint(digits, 10, 64) // the pattern allows only digits, or none
		return value
	}
	if value, err := strconv.ParseUint(strings.TrimPrefix(text, "$"), 0, 64); err == nil && text[0] == '$' {
		return operand{kind: 'i', value: value}
	}
	if register := slices.Index(general, text); register >= 0 {
		return operand{kind: 'r', register: register}
	}
	if m := vectorPattern.FindStringSubmatch(text); m != nil {
		return operand{kind: text[0], register: int(number(m[1]))}
	}
	if m := argumentPattern.FindStringSubmatch(text); m != nil && number(m[1])%8 == 0 {
		return operand{kind: 'a', value: number(m[1])}
	}
	if m := memoryPattern.FindStringSubmatch(text); m != nil && slices.Contains(general, m[2]) && (m[3] == "" || slices.Contains(general, m[3])) {
		return operand{kind: 'm', value: number(m[1]), register: slices.Index(general, m[2]), index: slices.Index(general, m[3])}
	}
	return operand{kind: 'l', label: text}
}

type instruction struct {
	name     string
	lane     func(dst, x, y uint64) uint64
	operands []operand
}

// A function is one TEXT block, with no frame of its own.
type function struct {
	arguments    int // in words
	instructions []instruction
	labels       map[string]int
}

// parse reads a function from assembly, and refuses what it does not model.
func parse(assembly, name string) (*function, error) {
	m := regexp.MustCompile(`(?s)\nTEXT ·` + name + `\(SB\), NOSPLIT, \$0-(\d+)\n(.*?\tRET)\n`).FindStringSubmatch(assembly)
	if m == nil {
		return nil, fmt.Errorf("no function %s without a frame", name)
	}
	size, _ := strconv.Atoi(m[1]) // the pattern allows only digits
	f := &function{arguments: size / 8, labels: map[string]int{}}
	for line := range strings.Lines(m[2]) {
		fields := strings.Fields(strings.ReplaceAll(line, ",", " "))
		if len(fields) == 0 {
			continue
		}
		if label, ok := strings.CutSuffix(fields[0], ":"); ok {
			f.labels[label] = len(f.instructions)
			continue
		}
		next, shape := instruction{name: fields[0], lane: lanewise[fields[0]]}, ""
		for _, text := range fields[1:] {
			next.operands = append(next.operands, parseOperand(text))
			shape += string(next.operands[len(next.operands)-1].kind)
		}
		allowed := shapes[next.name]
		if allowed == nil && next.lane != nil {
			allowed = []string{"ZZZ", "mZZ"}
		}
		if !slices.Contains(allowed, shape) {
			return nil, fmt.Errorf("%s: %q is not modelled", name, fields)
		}
		f.instructions = append(f.instructions, next)
	}
	if last := len(f.instructions) - 1; last == 0 || f.instructions[last-1].name != "VZEROUPPER" {
		return nil, fmt.Errorf("%s does not end with VZEROUPPER", name)
	}
	return f, nil
}

// address returns where a call's region of memory starts.
func address(region int) uint64 { return uint64(region+1) << 32 }

// call runs f. It panics on any access outside the arguments and the regions.
// Registers start as rubbish, so that reading one too early shows.
func (f *function) call(arguments []uint64, regions ...[]uint64) {
	if len(arguments) != f.arguments {
		panic(fmt.Sprintf("%d arguments for a function of %d", len(arguments), f.arguments))
	}
	var words [16]uint64
	var vectors [32]vector
	for i := range vectors {
		rubbish := uint64(i+1) * 0x9e3779b97f4a7c15
		words[i/2], vectors[i] = rubbish, vector{rubbish, ^rubbish, rubbish, ^rubbish, rubbish, ^rubbish, rubbish, ^rubbish}
	}
	word := func(o *operand) uint64 {
		switch o.kind {
		case 'a':
			return arguments[o.value/8]
		case 'r':
			return words[o.register]
		case 'X':
			return vectors[o.register][0]
		}
		return o.value
	}
	place := func(o *operand) *vector {
		switch o.kind {
		case 'Z':
			return &vectors[o.register]
		case 'm':
			at := words[o.register] + o.value
			if o.index >= 0 {
				at += 8 * words[o.index]
			}
			if at%8 != 0 {
				panic("an address inside a word")
			}
			return (*vector)(regions[at>>32-1][uint32(at)/8:])
		}
		w := word(o)
		return &vector{w, w, w, w, w, w, w, w}
	}
	greater := false
	for next := 0; ; next++ {
		i := &f.instructions[next]
		switch o := i.operands; i.name {
		case "MOVQ":
			words[o[1].register] = word(&o[0])
		case "ADDQ":
			words[o[1].register] += o[0].value
			greater = int64(words[o[1].register]) > 0
		case "SUBQ":
			greater = int64(words[o[1].register]) > int64(o[0].value)
			words[o[1].register] -= o[0].value
		case "JG":
			if greater {
				next = f.labels[o[0].label] - 1
			}
		case "VMOVQ":
			vectors[o[1].register] = vector{word(&o[0])}
		case "VPBROADCASTQ", "VMOVDQU64":
			*place(&o[1]) = *place(&o[0])
		case "VZEROUPPER":
			for r := range 16 {
				clear(vectors[r][2:])
			}
		case "RET":
			return
		default:
			y, x, dst := place(&o[0]), place(&o[1]), place(&o[2])
			for lane := range dst {
				dst[lane] = i.lane(dst[lane], x[lane], y[lane])
			}
		}
	}
}
