// SPDX-License-Identifier: GPL-2.0
//
// A test bench that sends the tests' gradient as jeida-24, and records it in the ways that people
// do. It shares nothing with `wire`: the bits are placed as in the kernel's lvds-data-mapping.yaml.

`timescale 1ns / 1ps

module serializer (
	input pclk,
	input [6:0] clock_word, lane0, lane1, lane2, lane3,
	output reg lvds_clk_p,
	output reg [3:0] lvds_data_p
);
	wire lvds_clk_n = !lvds_clk_p;
	wire [3:0] lvds_data_n = ~lvds_data_p;
	reg [34:0] held;
	integer n;

	always @(posedge pclk) begin
		held = {clock_word, lane3, lane2, lane1, lane0};
		for (n = 6; n >= 0; n = n - 1) begin
			// The data lanes are skewed by up to a quarter of a bit, either way.
			lvds_clk_p <= #1 held[28 + n];
			lvds_data_p[0] <= held[n];
			lvds_data_p[1] <= #2 held[7 + n];
			lvds_data_p[2] <= #1.5 held[14 + n];
			lvds_data_p[3] <= #0.5 held[21 + n];
			if (n > 0)
				#4;
		end
	end
endmodule

module tb;
	localparam HACTIVE = 32, HFRONT = 3, HSYNC = 5, HTOTAL = 48;
	localparam VACTIVE = 12, VFRONT = 2, VSYNC = 3, VTOTAL = 21;
	localparam CLOCKS = HTOTAL * (VTOTAL + 12);

	reg pclk = 0, reset = 1;
	always #14 pclk = !pclk;

	// It comes out of reset in the middle of a line, near the end of a frame.
	integer x = 20, y = 9, count = 0;
	wire de = x < HACTIVE && y < VACTIVE;
	wire hs = !(x >= HACTIVE + HFRONT && x < HACTIVE + HFRONT + HSYNC);
	wire vs = !(y >= VACTIVE + VFRONT && y < VACTIVE + VFRONT + VSYNC);
	wire [7:0] r = de ? 90 + x * 3 + y : 0;
	wire [7:0] g = de ? 250 - x * 2 - y * 9 : 0;
	wire [7:0] b = de ? x + y * 17 : 0;

	reg [6:0] clk, a0, a1, a2, a3;
	wire [27:0] word = {a3, a2, a1, a0};
	reg [27:0] memory [0:CLOCKS - 1];
	serializer tx (pclk, clk, a0, a1, a2, a3, , );

	always @(posedge pclk) if (!reset) begin
		clk <= 7'b1100011;
		a0 <= {g[2], r[7:2]};
		a1 <= {b[3:2], g[7:3]};
		a2 <= {de, vs, hs, b[7:4]};
		a3 <= {1'b0, b[1:0], g[1:0], r[1:0]};
		x <= (x + 1) % HTOTAL;
		if (x == HTOTAL - 1)
			y <= (y + 1) % VTOTAL;
	end

	reg [8 * 10:1] form;
	initial begin
		if (!$value$plusargs("form=%s", form))
			$finish;
		$timeformat(-9, 0, " ns", 10);
		$dumpfile("dump.vcd");
		case (form)
		"all": $dumpvars(0, tb);
		"words": $dumpvars(0, clk, a0, a1, a2, a3);
		"bus": $dumpvars(0, pclk, word);
		"wires": $dumpvars(0, tx.lvds_clk_p, tx.lvds_clk_n, tx.lvds_data_p, tx.lvds_data_n);
		"monitor": $monitor("%t clk=%b a0=%h a1=%h a2=%h a3=%h", $time, clk, a0, a1, a2, a3);
		"headed": $display("# time clk a0 a1 a2 a3");
		endcase
		#101 reset = 0;
	end

	always @(posedge pclk) begin
		case (form)
		"binary": $display("%b %b %b %b %b", clk, a0, a1, a2, a3);
		"decimal": $display("%d %d %d %d %d %d", $time, a0, a1, a2, a3, clk);
		"headed": $display("%t %h %h %h %h %h", $time, clk, a0, a1, a2, a3);
		"labelled": $display("TX: t=%0t, a0 = %h, a1 = %h, a2 = %h, a3 = %h", $time, a0, a1, a2, a3);
		"packed": $display("%h", {clk, word});
		endcase
		if (count % 500 == 250)
			$display("INFO: %0d clocks done", count);
		memory[count] = word;
		count = count + 1;
		if (count == CLOCKS) begin
			$writememh("memory.hex", memory);
			$writememb("memory.bin", memory);
			$finish;
		end
	end
endmodule
