package hands

const leftButton, rightButton, virtualSpace windowsKey = 0x01, 0x02, 0x20

type windowsState struct{}

// OpenState needs nothing opened on Windows.
func OpenState() (State, error) { return windowsState{}, getAsyncKeyState.Find() }

// Read takes either mouse button, since Windows reports them by place and the user may have swapped them.
func (windowsState) Read() (Pressed, error) {
	return Pressed{virtualSpace.isDown(), windowsKey(virtualF1 + 7).isDown(), leftButton.isDown() || rightButton.isDown()}, nil
}

func (windowsState) Close() {}
