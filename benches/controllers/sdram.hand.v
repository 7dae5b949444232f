// The same controller as sdram.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, refresh_due, request, writing, output [2:0] command, output [1:0] address, output drive, capture, done);
  localparam POWER = 0, PRE = 1, PRE_W = 2, REF = 3, REF_W = 4, MODE = 5, GAP = 6, IDLE = 7, OPEN = 8, OPEN_W = 9,
    READ = 10, READ_W = 11, CAPTURE = 12, WRITE = 13, WRITE_W1 = 14, WRITE_W2 = 15, CLOSE = 16;
  reg [4:0] state; reg [13:0] timer; reg second, running;
  always @(posedge clk) begin
    timer <= rst || state == REF ? 0 : timer + 1;
    if (rst) begin state <= POWER; second <= 0; running <= 0; end
    else case (state)
      POWER: if (timer == 9999) state <= PRE;
      PRE: state <= PRE_W;
      PRE_W: state <= REF;
      REF: state <= REF_W;
      REF_W: if (timer[2:0] == 5) begin second <= 1; if (running) state <= IDLE; else if (second) state <= MODE; else state <= REF; end
      MODE: begin running <= 1; state <= GAP; end
      GAP: state <= IDLE;
      IDLE: if (refresh_due) state <= REF; else if (request) state <= OPEN;
      OPEN: state <= OPEN_W;
      OPEN_W: if (writing) state <= WRITE; else state <= READ;
      READ: state <= READ_W;
      READ_W: state <= CAPTURE;
      CAPTURE, WRITE_W2: state <= CLOSE;
      WRITE: state <= WRITE_W1;
      WRITE_W1: state <= WRITE_W2;
      CLOSE: state <= GAP;
    endcase
  end
  wire pre = state == PRE || state == CLOSE, column = state == READ || state == WRITE;
  assign command = ~{pre || state == OPEN || state == REF || state == MODE, column || state == REF || state == MODE, pre || state == WRITE || state == MODE};
  assign address = {column || state == OPEN, column || state == MODE};
  assign drive = state == WRITE, capture = state == CAPTURE, done = state == CLOSE;
endmodule
