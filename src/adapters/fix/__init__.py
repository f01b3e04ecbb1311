"""FIX: TradeCaptureReports in, PositionReports in and out. There is no session layer.

`tagvalue` and `fixml` turn either form into a `Message`, and all else works on that.
"""
