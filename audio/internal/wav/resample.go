package wav

import "math"

const (
	kernelLobes = 12  // zero crossings on each side
	kernelSteps = 512 // table entries between two of them
)

// resample converts rates with a Hann-windowed sinc, cut off below the lower Nyquist frequency.
func resample(in []float32, from, to int) []int16 {
	out := make([]int16, (int64(len(in))*int64(to)+int64(from)-1)/int64(from))
	if from == to {
		for i, v := range in {
			out[i] = quantise(float64(v))
		}
		return out
	}
	kernel := make([]float64, kernelLobes*kernelSteps+2)
	kernel[0] = 1
	for i := 1; i < kernelLobes*kernelSteps; i++ {
		x := math.Pi * float64(i) / kernelSteps
		kernel[i] = math.Sin(x) / x * (1 + math.Cos(x/kernelLobes)) / 2
	}
	cutOff := 0.92 * min(1, float64(to)/float64(from))
	reach := kernelLobes / cutOff
	for i := range out {
		centre := float64(i) * float64(from) / float64(to)
		var sum float64
		for j := max(0, int(math.Ceil(centre-reach))); j <= min(len(in)-1, int(centre+reach)); j++ {
			sum += float64(in[j]) * kernel[int(math.Abs(float64(j)-centre)*cutOff*kernelSteps+0.5)]
		}
		out[i] = quantise(sum * cutOff)
	}
	return out
}

func quantise(v float64) int16 {
	return int16(max(math.MinInt16, min(math.MaxInt16, math.Round(v*32768))))
}
