// Package wav reads WAV files as people save them, and writes plain ones.
package wav

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
)

const (
	maxFileBytes = 256 << 20
	maxMinutes   = 10
	minRate      = 4000
	maxRate      = 384000
)

var errTooLarge = fmt.Errorf("larger than the limit of %d MiB", maxFileBytes>>20)

// ReadFile returns a file's sound as mono at the given rate. It is never empty.
func ReadFile(path string, rate int) ([]int16, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > maxFileBytes {
		return nil, fmt.Errorf("%s: %w", path, errTooLarge)
	}
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	pcm, err := decode(content, rate)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return pcm, nil
}

func decode(content []byte, rate int) ([]int16, error) {
	if len(content) > maxFileBytes {
		return nil, errTooLarge
	}
	header, data, order, err := split(content)
	if err != nil {
		return nil, err
	}
	f, err := parseFormat(header, order)
	if err != nil {
		return nil, err
	}
	frames := len(data) / (f.channels * f.width)
	if frames == 0 {
		return nil, errors.New("the WAV file holds no sound")
	}
	if frames > maxMinutes*60*f.rate {
		return nil, fmt.Errorf("longer than the limit of %d minutes", maxMinutes)
	}
	mono := make([]float32, frames)
	for i := range mono {
		var sum float64
		for range f.channels {
			sum += f.sample(data[:f.width])
			data = data[f.width:]
		}
		mono[i] = float32(sum / float64(f.channels))
	}
	return resample(mono, f.rate, rate), nil
}

// split finds the format and data chunks, which alias content.
func split(content []byte) (header, data []byte, order binary.ByteOrder, err error) {
	if len(content) < 12 || string(content[8:12]) != "WAVE" {
		return nil, nil, nil, errors.New("not a WAV file; convert it to one first")
	}
	order = binary.LittleEndian
	if string(content[:4]) == "RIFX" {
		order = binary.BigEndian
	}
	for rest := content[12:]; len(rest) >= 8 && (header == nil || data == nil); {
		id, body := string(rest[:4]), rest[8:]
		// A program that wrote to a pipe, or was killed, leaves a size too large, or zero.
		size := int(min(int64(order.Uint32(rest[4:])), int64(len(body))))
		switch id {
		case "fmt ":
			header = body[:size]
		case "data":
			if size == 0 && int64(order.Uint32(content[4:])) != int64(len(content)-8) {
				size = len(body)
			}
			data = body[:size]
		}
		rest = body[min(size+size%2, len(body)):]
	}
	if len(header) < 16 || data == nil {
		return nil, nil, nil, errors.New("the WAV file is damaged or cut short: it lacks its format or its sound")
	}
	return header, data, order, nil
}
