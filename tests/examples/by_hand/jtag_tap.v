// The state diagram of IEEE 1149.1, with the standard's own state codes.
module by_hand (
    input wire tck, trst_n, tms, tdi,
    output wire tdo,
    output reg [31:0] user = 0
);
  localparam [3:0] RESET = 4'hF, IDLE = 4'hC,
      SELECT_DR = 4'h7, CAPTURE_DR = 4'h6, SHIFT_DR = 4'h2, EXIT1_DR = 4'h1,
      PAUSE_DR = 4'h3, EXIT2_DR = 4'h0, UPDATE_DR = 4'h5,
      SELECT_IR = 4'h4, CAPTURE_IR = 4'hE, SHIFT_IR = 4'hA, EXIT1_IR = 4'h9,
      PAUSE_IR = 4'hB, EXIT2_IR = 4'h8, UPDATE_IR = 4'hD;

  reg [3:0] state = RESET;

  always @(posedge tck, negedge trst_n)
    if (!trst_n) state <= RESET;
    else case (state)
      RESET: state <= tms ? RESET : IDLE;
      IDLE, UPDATE_DR, UPDATE_IR: state <= tms ? SELECT_DR : IDLE;
      SELECT_DR: state <= tms ? SELECT_IR : CAPTURE_DR;
      CAPTURE_DR, SHIFT_DR: state <= tms ? EXIT1_DR : SHIFT_DR;
      EXIT1_DR: state <= tms ? UPDATE_DR : PAUSE_DR;
      PAUSE_DR: state <= tms ? EXIT2_DR : PAUSE_DR;
      EXIT2_DR: state <= tms ? UPDATE_DR : SHIFT_DR;
      SELECT_IR: state <= tms ? RESET : CAPTURE_IR;
      CAPTURE_IR, SHIFT_IR: state <= tms ? EXIT1_IR : SHIFT_IR;
      EXIT1_IR: state <= tms ? UPDATE_IR : PAUSE_IR;
      PAUSE_IR: state <= tms ? EXIT2_IR : PAUSE_IR;
      EXIT2_IR: state <= tms ? UPDATE_IR : SHIFT_IR;
    endcase

  reg [3:0] instruction = 1, ir = 0;
  reg [31:0] dr = 0;

  always @(posedge tck, negedge trst_n)
    if (!trst_n) {instruction, ir, dr, user} <= {4'd1, 68'b0};
    else case (state)
      RESET: instruction <= 1;
      CAPTURE_IR: ir <= 1;
      SHIFT_IR: ir <= {tdi, ir[3:1]};
      UPDATE_IR: instruction <= ir;
      CAPTURE_DR: dr <= instruction == 1 ? 32'h1234_5679 : instruction == 2 ? user : 0;
      SHIFT_DR: dr <= instruction == 1 || instruction == 2 ? {tdi, dr[31:1]} : tdi;
      UPDATE_DR: if (instruction == 2) user <= dr;
    endcase

  assign tdo = state == SHIFT_IR && ir[0] || state == SHIFT_DR && dr[0];
endmodule
