package hands

// Pressed says which of the switches that work PTT inside the window are down.
type Pressed struct{ Space, F8, Mouse bool }

// State reads the keyboard and the mouse as they are, whoever gets their events. It takes nothing from anyone.
type State interface {
	Read() (Pressed, error)
	Close()
}
