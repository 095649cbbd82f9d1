package audio

// fadeStep is the most that a gain moves from one sample to the next: from 0 to 1 in 10 ms.
const fadeStep = 1.0 / (10 * samplesPerMilli)

// fader applies a gain that glides to its target, since a jump would click.
type fader struct {
	gain    float64
	started bool // the first target is taken at once
}

// add adds part to sum.
func (f *fader) add(sum, part []int32, target float64) {
	if !f.started {
		f.gain, f.started = target, true
	}
	if f.gain == target { // as nearly always
		gain := int64(target * (1 << 16))
		for i, v := range part {
			sum[i] += int32(int64(v) * gain >> 16)
		}
		return
	}
	for i, v := range part {
		if f.gain < target {
			f.gain = min(target, f.gain+fadeStep)
		} else if f.gain > target {
			f.gain = max(target, f.gain-fadeStep)
		}
		sum[i] += int32(float64(v) * f.gain)
	}
}
