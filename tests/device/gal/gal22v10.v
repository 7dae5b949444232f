// A GAL22V10 by the logic diagram of its data sheet. A fuse that is 0 connects.
module gal22v10 #(
    parameter [0:5891] FUSES = 0
) (
    inout wire [23:1] pin
);
  // The pins in the order of their columns, and the first fuse of each macrocell from pin 23 down.
  localparam [0:22*5-1] COLUMNS = {
    5'd1, 5'd23, 5'd2, 5'd22, 5'd3, 5'd21, 5'd4, 5'd20, 5'd5, 5'd19, 5'd6,
    5'd18, 5'd7, 5'd17, 5'd8, 5'd16, 5'd9, 5'd15, 5'd10, 5'd14, 5'd11, 5'd13
  };
  localparam [0:11*13-1] STARTS = {
    13'd44, 13'd440, 13'd924, 13'd1496, 13'd2156, 13'd2904,
    13'd3652, 13'd4312, 13'd4884, 13'd5368, 13'd5764
  };

  wire [23:1] seen;
  wire [0:43] column;
  wire [0:131] term;
  assign seen[13:1] = pin[13:1];

  genvar i;
  generate
    for (i = 0; i < 22; i = i + 1) begin : columns
      assign column[2*i+:2] = {seen[COLUMNS[5*i+:5]], !seen[COLUMNS[5*i+:5]]};
    end
    for (i = 0; i < 132; i = i + 1) begin : rows
      assign term[i] = FUSES[44*i+:44] == 0 ? 1'b0 : &(column | FUSES[44*i+:44]);
    end
    for (i = 0; i < 10; i = i + 1) begin : cells
      localparam integer FIRST = STARTS[13*i+:13] / 44;
      localparam integer LAST = STARTS[13*i+13+:13] / 44 - 1;
      localparam [0:0] S0 = FUSES[5808+2*i];
      localparam [0:0] S1 = FUSES[5809+2*i];
      wire sum = |term[FIRST+1:LAST];
      reg  q = 1'b0;
      always @(posedge pin[1] or posedge term[0])
        if (term[0]) q <= 1'b0;
        else q <= sum | term[131];
      assign pin[23-i]  = term[FIRST] ? (S1 ? sum : q) ^ !S0 : 1'bz;
      assign seen[23-i] = S1 ? pin[23-i] : !q;
    end
  endgenerate
endmodule
