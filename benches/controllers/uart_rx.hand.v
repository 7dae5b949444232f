// The same controller as uart_rx.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, rx, output shift, valid, framing_error);
  localparam BIT = 104, IDLE = 0, START = 1, DATA = 2, STOP = 3, BREAK = 4;
  (* fsm_encoding="none" *) reg [2:0] state; reg [6:0] div; reg [2:0] bits;
  wire tick = div == BIT - 1;
  always @(posedge clk) begin
    div <= state == IDLE ? BIT / 2 : tick ? 0 : div + 1;
    if (state == IDLE) bits <= 0; else if (shift) bits <= bits + 1;
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (!rx) state <= START;
      START: if (tick) begin if (rx) state <= IDLE; else state <= DATA; end
      DATA: if (tick && bits == 7) state <= STOP;
      STOP: if (tick) begin if (rx) state <= IDLE; else state <= BREAK; end
      BREAK: if (rx) state <= IDLE;
    endcase
  end
  assign shift = state == DATA && tick;
  assign valid = state == STOP && tick && rx;
  assign framing_error = state == STOP && tick && !rx;
endmodule
