package audio

// Microphone returns the system's default input. On PulseAudio and PipeWire, PULSE_SOURCE
// chooses another.
func Microphone() Input { return &card{} }

// Speaker returns the system's default output. On PulseAudio and PipeWire, PULSE_SINK chooses
// another.
func Speaker() Output { return &card{} }

// card is one direction of a sound card.
type card struct{ release func() error }

func (c *card) StartCapture(capture func([]int16)) (err error) {
	c.release, err = openCard(microphone, capture)
	return err
}

func (c *card) StartPlayback(render func([]int16)) (err error) {
	c.release, err = openCard(speaker, render)
	return err
}

func (c *card) Close() error {
	release := c.release
	if release == nil {
		return nil
	}
	c.release = nil
	return release()
}
