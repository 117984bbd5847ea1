(** * Estimates with a proved error

    An estimate is an interval in fixed point, with [bits] binary places. It is how Coq finds the
    sign of a number that is not zero. *)

Import Machin.
Open Scope R_scope.

Inductive estimate := Unknown | Near (middle radius : Z).

Ltac to_reals := repeat (rewrite ?plus_IZR, ?minus_IZR, ?mult_IZR, ?opp_IZR, ?abs_IZR in * ).

Lemma rounded_down n d : 0 < IZR d -> IZR n / IZR d - 1 < IZR (n / d) <= IZR n / IZR d.
Proof.
  intro positive. destruct (Z.mod_pos_bound n d (lt_IZR _ _ positive)) as [low%IZR_le high%IZR_lt].
  rewrite Z.mod_eq in low, high by (apply lt_IZR in positive; lia). to_reals.
  replace (IZR n) with (IZR n / IZR d * IZR d) in low, high by (field; lra). nra.
Qed.

Lemma error_times e r c : - r <= e <= r -> - (r * Rabs c) <= e * c <= r * Rabs c.
Proof. unfold Rabs. destruct (Rcase_abs c); nra. Qed.

Lemma Q2R_whole z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R. cbn. field. Qed.

Section Estimates.
Variable bits : positive.
Let one := Z.shiftl 1 (Zpos bits).

Definition encloses (e : estimate) (x : R) : Prop :=
  match e with
  | Unknown => True
  | Near middle radius => - IZR radius <= x * IZR one - IZR middle <= IZR radius
  end.

Lemma one_positive : 0 < IZR one.
Proof. apply IZR_lt. unfold one. rewrite Z.shiftl_1_l. now apply Z.pow_pos_nonneg. Qed.

Lemma encloses_equal e x y : encloses e x -> x = y -> encloses e y.
Proof. congruence. Qed.

(** ** Arithmetic *)

Definition near_whole (z : Z) := Near (Z.shiftl z (Zpos bits)) 0.

Lemma near_whole_ok z : encloses (near_whole z) (IZR z).
Proof.
  unfold encloses, near_whole, one. rewrite !Z.shiftl_mul_pow2 by easy. to_reals. lra.
Qed.

Definition near_sum e f :=
  match e, f with Near m r, Near n s => Near (m + n) (r + s) | _, _ => Unknown end.

Lemma near_sum_ok e f x y : encloses e x -> encloses f y -> encloses (near_sum e f) (x + y).
Proof. destruct e, f; cbn [near_sum encloses]; auto. to_reals. lra. Qed.

Definition near_negative e := match e with Near m r => Near (- m) r | Unknown => Unknown end.

Lemma near_negative_ok e x : encloses e x -> encloses (near_negative e) (- x).
Proof. destruct e; cbn [near_negative encloses]; auto. to_reals. lra. Qed.

(* Rounding the middle and the radius down loses less than a unit on each. *)
Lemma divided x m r d :
  0 < IZR d -> - IZR r <= x * IZR one * IZR d - IZR m <= IZR r ->
  encloses (Near (m / d) (r / d + 2)) x.
Proof.
  intros positive [low high]. pose proof (Rlt_le _ _ (Rinv_0_lt_compat _ positive)) as inverse.
  apply (Rmult_le_compat_r _ _ _ inverse) in low, high.
  rewrite Rmult_minus_distr_r, Rinv_r_simpl_l in low, high by lra.
  pose proof (rounded_down m d positive). pose proof (rounded_down r d positive).
  unfold encloses. to_reals. lra.
Qed.

Definition near_multiple (q : Q) e :=
  match e with
  | Near m r => Near (Qnum q * m / QDen q) (Z.abs (Qnum q) * r / QDen q + 2)
  | Unknown => Unknown
  end.

Lemma near_multiple_ok q e x : encloses e x -> encloses (near_multiple q e) (Q2R q * x).
Proof.
  destruct e as [|m r]; [easy|]. intros error%(error_times _ _ (IZR (Qnum q))).
  assert (0 < IZR (QDen q)) by now apply IZR_lt. apply divided; auto.
  replace (Q2R q * x * IZR one * IZR (QDen q)) with (IZR (Qnum q) * x * IZR one)
    by (unfold Q2R; field; lra).
  to_reals. lra.
Qed.

(* The same for a whole number, with no division: the check does this for every demand point. *)
Definition near_times (z : Z) e :=
  match e with Near m r => Near (z * m) (r * Z.abs z) | Unknown => Unknown end.

Lemma near_times_ok z e x : encloses e x -> encloses (near_times z e) (IZR z * x).
Proof.
  destruct e as [|m r]; [easy|]. intros error%(error_times _ _ (IZR z)).
  cbn [near_times encloses]. to_reals. lra.
Qed.

Definition near_product e f :=
  match e, f with
  | Near m r, Near n s =>
      Near (Z.shiftr (m * n) (Zpos bits))
           (Z.shiftr (r * Z.abs n + s * (Z.abs m + r)) (Zpos bits) + 2)
  | _, _ => Unknown
  end.

Lemma near_product_ok e f x y : encloses e x -> encloses f y -> encloses (near_product e f) (x * y).
Proof.
  destruct e as [|m r], f as [|n s]; try easy. intros first second. unfold near_product.
  rewrite !Z.shiftr_div_pow2, <- Z.shiftl_1_l by easy. apply divided; [apply one_positive|].
  unfold encloses in *. fold one. to_reals.
  assert (size : Rabs (x * IZR one) <= Rabs (IZR m) + IZR r).
  { unfold Rabs. repeat destruct (Rcase_abs _); lra. }
  apply (Rmult_le_compat_l (IZR s)) in size; [|lra].
  apply (error_times _ _ (IZR n)) in first. apply (error_times _ _ (x * IZR one)) in second. lra.
Qed.

(* Only a positive number is ever a divisor. *)
Definition near_inverse e :=
  match e with
  | Near m r =>
      if (0 <? m - r)%Z then
        let low := (one * one / (m + r))%Z in Near low (one * one / (m - r) + 1 - low)
      else Unknown
  | Unknown => Unknown
  end.

Lemma near_inverse_ok e x : encloses e x -> encloses (near_inverse e) (/ x).
Proof.
  destruct e as [|m r]; [easy|]. unfold near_inverse.
  destruct (Z.ltb_spec 0 (m - r)) as [positive%IZR_lt|]; [|easy]. unfold encloses. intro error.
  pose proof one_positive.
  pose proof (rounded_down (one * one) (m + r)). pose proof (rounded_down (one * one) (m - r)).
  to_reals. replace (/ x * IZR one) with (IZR one * IZR one / (x * IZR one)) by (field; nra).
  assert (falling : forall u v, 0 < u <= v -> IZR one * IZR one / v <= IZR one * IZR one / u).
  { intros u v []. apply Rmult_le_compat_l; [nra | now apply Rinv_le_contravar]. }
  pose proof (falling (IZR m - IZR r) (x * IZR one)).
  pose proof (falling (x * IZR one) (IZR m + IZR r)). lra.
Qed.

Definition near_root (z : Z) := if (0 <=? z)%Z then Near (Z.sqrt (z * one * one)) 1 else Unknown.

Lemma near_root_ok z : encloses (near_root z) (sqrt (IZR z)).
Proof.
  unfold near_root. destruct (Z.leb_spec 0 z) as [positive%IZR_le|]; [|easy].
  pose proof one_positive.
  destruct (Z.sqrt_spec (z * one * one)) as [low%IZR_le high%IZR_lt].
  { apply le_IZR. to_reals. repeat apply Rmult_le_pos; lra. }
  pose proof (IZR_le _ _ (Z.sqrt_nonneg (z * one * one))) as floor_positive.
  unfold encloses, Z.succ in *. to_reals. set (floor := IZR (Z.sqrt _)) in *.
  assert (scaled : 0 <= sqrt (IZR z) * IZR one) by (apply Rmult_le_pos; [apply sqrt_pos | lra]).
  replace (IZR z * IZR one * IZR one) with ((sqrt (IZR z) * IZR one) ^ 2) in low, high
    by (rewrite <- (sqrt_sqrt _ positive) at 2; ring).
  revert scaled low high. generalize (sqrt (IZR z) * IZR one). intros. split; nra.
Qed.

Definition near_between e f :=
  match e, f with Near m r, Near n s => Near m (Z.abs (n - m) + r + s) | _, _ => Unknown end.

Lemma near_between_ok e f low high x :
  encloses e low -> encloses f high -> low <= x <= high -> encloses (near_between e f) x.
Proof.
  destruct e as [|m r], f as [|n s]; try easy. cbn [near_between encloses]. to_reals.
  intros ? ? [above below]. pose proof (Rlt_le _ _ one_positive) as positive.
  apply (Rmult_le_compat_r _ _ _ positive) in above, below.
  pose proof (Rle_abs (IZR n - IZR m)). pose proof (Rabs_pos (IZR n - IZR m)). lra.
Qed.

(** ** Pi and the cosine, between two partial sums of an alternating series *)

(* Term n of a series, and the sum up to it. *)
Fixpoint series (first : estimate) (next : nat -> estimate -> estimate) (n : nat) :=
  match n with
  | O => (first, first)
  | S k => let (term, total) := series first next k in
           let term' := next k term in (term', near_sum total term')
  end.

Lemma series_ok first next (term : nat -> R) n :
  encloses first (term O) ->
  (forall k e, encloses e (term k) -> encloses (next k e) (term (S k))) ->
  encloses (snd (series first next n)) (sum_f_R0 term n).
Proof.
  intros start step.
  enough (encloses (fst (series first next n)) (term n) /\
          encloses (snd (series first next n)) (sum_f_R0 term n)) by easy.
  induction n as [|n [IH_term IH_sum]]; cbn [series]; [easy|].
  destruct (series first next n). cbn [fst snd sum_f_R0] in *. auto using near_sum_ok.
Qed.

Definition ratio (top : Z) (bottom : Z) : Q := top # Z.to_pos bottom.

Lemma ratio_value top bottom : (0 < bottom)%Z -> Q2R (ratio top bottom) = IZR top / IZR bottom.
Proof. intro. unfold Q2R, ratio. cbn [Qnum Qden]. now rewrite Z2Pos.id. Qed.

(* The series of arctan (1 / d). *)
Definition arctan_sum (d : Z) (n : nat) :=
  let next k := near_multiple (ratio (- (2 * Z.of_nat k + 1)) (d * d * (2 * Z.of_nat k + 3))) in
  snd (series (near_multiple (ratio 1 d) (near_whole 1)) next n).

Lemma arctan_sum_ok d n :
  (0 < d)%Z -> encloses (arctan_sum d n) (sum_f_R0 (tg_alt (Ratan_seq (/ IZR d))) n).
Proof.
  intro positive. pose proof (IZR_lt _ _ positive). apply series_ok; unfold tg_alt, Ratan_seq.
  - eapply encloses_equal; [apply near_multiple_ok, near_whole_ok|].
    rewrite ratio_value by easy. cbn. field. lra.
  - intros k e term. eapply encloses_equal; [apply near_multiple_ok, term|].
    rewrite ratio_value by nia. replace (2 * S k + 1)%nat with (S (S (2 * k + 1))) by lia.
    rewrite !S_INR, plus_INR, mult_INR. to_reals. rewrite <- INR_IZR_INZ.
    pose proof (pos_INR k). cbn [pow INR]. field. lra.
Qed.

(* pi / 4 = 2 arctan (1 / 3) + arctan (1 / 7). Two more terms give six more bits. *)
Definition near_pi :=
  let up_to n := near_sum (near_multiple 2 (arctan_sum 3 n)) (arctan_sum 7 n) in
  let n := S (Pos.to_nat bits / 6) in
  near_multiple 4 (near_between (up_to (S (2 * n))) (up_to (2 * n)%nat)).

Lemma near_pi_ok : encloses near_pi PI.
Proof.
  assert (up_to : forall n, encloses (near_sum (near_multiple 2 (arctan_sum 3 n)) (arctan_sum 7 n))
                                     (sum_f_R0 (tg_alt PI_2_3_7_tg) n)).
  { intro n. eapply encloses_equal.
    - apply near_sum_ok; [apply near_multiple_ok|]; now apply arctan_sum_ok.
    - rewrite (Q2R_whole 2), scal_sum, <- plus_sum. apply PartSum.sum_eq.
      intros. unfold tg_alt, PI_2_3_7_tg. ring. }
  eapply encloses_equal.
  - eapply near_multiple_ok, near_between_ok; [apply up_to.. | apply PI_2_3_7_ineq].
  - rewrite (Q2R_whole 4). field.
Qed.

(* The series of the cosine, given the square of the angle. *)
Definition cos_sum (square : estimate) (n : nat) :=
  let next k term :=
    near_multiple (ratio (-1) ((2 * Z.of_nat k + 1) * (2 * Z.of_nat k + 2)))
                  (near_product term square) in
  snd (series (near_whole 1) next n).

Lemma cos_sum_ok square x n :
  encloses square (x * x) -> encloses (cos_sum square n) (cos_approx x n).
Proof.
  intro angle. apply series_ok; unfold cos_term.
  - eapply encloses_equal; [apply near_whole_ok|]. cbn. field.
  - intros k e term. eapply encloses_equal; [apply near_multiple_ok, near_product_ok; eassumption|].
    rewrite ratio_value by nia. replace (2 * S k)%nat with (S (S (2 * k))) by lia.
    rewrite !fact_simpl, !mult_INR, !S_INR, mult_INR. to_reals. rewrite <- INR_IZR_INZ.
    pose proof (pos_INR k). pose proof (INR_fact_neq_0 (2 * k)). cbn [pow INR]. field. lra.
Qed.

(* cos (q pi) for |q| <= 1, from half that angle, where the standard library bounds the series. *)
Definition near_cos (pi : estimate) (q : Q) :=
  if (Qle_bool (-1) q && Qle_bool q 1)%bool then
    let half := near_multiple (q * (1 # 2)) pi in
    let up_to := cos_sum (near_product half half) in
    let n := (Pos.to_nat bits / 18 + 3)%nat in
    let c := near_between (up_to (2 * n + 1)%nat) (up_to (2 * (n + 1))%nat) in
    near_sum (near_multiple 2 (near_product c c)) (near_whole (-1))
  else Unknown.

Lemma near_cos_ok pi q : encloses pi PI -> encloses (near_cos pi q) (cos (Q2R q * PI)).
Proof.
  intro near. unfold near_cos. destruct (_ && _)%bool eqn:range; [|easy].
  apply andb_prop in range as [low%Qle_bool_iff%Qle_Rle high%Qle_bool_iff%Qle_Rle].
  rewrite (Q2R_whole (-1)) in low. rewrite (Q2R_whole 1) in high.
  apply (near_multiple_ok (q * (1 # 2))) in near. set (half := Q2R (q * (1 # 2)) * PI) in near.
  assert (double : Q2R q * PI = 2 * half).
  { unfold half. rewrite Q2R_mult. unfold Q2R at 3. cbn. field. }
  cbv zeta. set (c := near_between _ _).
  assert (encloses c (cos half)).
  { pose proof PI_4 as below. pose proof PI_RGT_0 as above.
    assert (-2 <= half <= 2) by (clear - double low high below above; nra).
    eapply near_between_ok; [| | now apply pre_cos_bound]; now apply cos_sum_ok, near_product_ok. }
  eapply encloses_equal.
  - apply near_sum_ok; [apply near_multiple_ok, near_product_ok; eassumption | apply near_whole_ok].
  - rewrite double, cos_2a_cos, (Q2R_whole 2). ring.
Qed.

(** ** Signs *)

(* [None] says nothing. *)
Definition has_sign (x : R) (s : option comparison) : Prop :=
  match s with Some Gt => 0 < x | Some Eq => x = 0 | Some Lt => x < 0 | None => True end.

Definition plain_sign e :=
  match e with
  | Near m r => if (r <? m)%Z then Some Gt else if (m <? - r)%Z then Some Lt else None
  | Unknown => None
  end.

Lemma plain_sign_ok e x : encloses e x -> has_sign x (plain_sign e).
Proof.
  destruct e as [|m r]; [easy|]. unfold encloses, plain_sign. pose proof one_positive.
  destruct (Z.ltb_spec r m) as [above%IZR_lt|_]; [unfold has_sign; nra|].
  destruct (Z.ltb_spec m (- r)) as [below%IZR_lt|_]; [to_reals; unfold has_sign; nra | easy].
Qed.

End Estimates.
